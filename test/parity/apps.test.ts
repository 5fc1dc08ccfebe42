import { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { compare } from './compare';

const stack = (middleware, run?) => ({
  setUp: (app, use) => middleware.forEach((fn) => use(fn)),
  run,
});

const answer = (ctx) => void (ctx.body = { hats: 2 });
const refuse = (ctx) => ctx.throw(409, 'taken', { sku: 7 });

const GENERATORS = {
  *stamp(next) {
    this.append('X-Order', 'down');
    yield next;
    this.append('X-Order', `up with ${this.status}`);
  },
  *rescue(next) {
    try {
      yield* next;
    } catch (error) {
      this.status = error.status;
      this.body = { error: error.message, sku: error.sku };
      this.app.emit('error', error, this);
    }
  },
  *redirectMissing(next) {
    yield next;
    if (this.status === 404) this.redirect('/not-found');
  },
  *guard(next) {
    if (this.get('Authorization')) yield next;
    else this.status = 401;
  },
  *notModified(next) {
    yield next;
    this.etag = 'v1';
    if (this.fresh) this.status = 304;
  },
  *load(next) {
    this.state.loaded = yield {
      thunk: (done) => setImmediate(done, null, 1, 2),
      list: [nextTurn(3), 4],
      *nested() {
        return this.path;
      },
    };
    yield next;
  },
};
const { stamp, rescue, redirectMissing, guard, notModified, load } = GENERATORS;

compare('apps of generators', {
  'down and up': stack([stamp, stamp], answer),
  'an error that is caught': stack([stamp, rescue, stamp], refuse),
  'an error that is not': stack([stamp, stamp], refuse),
  'a redirect on 404': stack([redirectMissing, stamp]),
  'a guard that stops': stack([stamp, guard], answer),
  'a guard that lets through': { ...stack([guard], answer), headers: { authorization: 'yes' } },
  'a conditional GET': { ...stack([notModified], answer), headers: { 'if-none-match': '"v1"' } },
  'a conditional GET of a stream': {
    ...stack([notModified], (ctx) => void (ctx.body = Readable.from('hats'))),
    headers: { 'if-none-match': '"v1"' },
  },
  'all kinds of yield': stack([load], (ctx) => ctx.state),
  'a yield of nothing': stack([
    function* () {
      yield undefined;
    },
  ]),
});

compare(
  'apps of async functions',
  {
    'a value that comes back up': stack(
      [async (ctx, next) => void (ctx.body = [await next()]), () => nextTurn('from below')],
      answer,
    ),
    'a plain function that throws': stack([
      (ctx, next) => next().catch(answer.bind(null, ctx)),
      refuse,
    ]),
    'next called twice': stack([(ctx, next) => next().then(next)], answer),
    'among generators': stack(
      [stamp, (ctx, next) => next(), rescue, (ctx, next) => next()],
      refuse,
    ),
  },
  { since: 2 },
);

/** Lists each use of a member of `app.response`, as a package that wraps it would see them. */
const wrapping = (name, run) => ({
  setUp(app) {
    const inherited = app.response[name];
    app.response[name] = function (...args) {
      (this.ctx.state.calls ??= []).push(String(args[0]));
      return inherited.apply(this, args);
    };
  },
  run(ctx) {
    run(ctx);
    return ctx.state.calls;
  },
});

const redefining = (owner, name, value, run) => ({
  path: '/hats?size=m',
  setUp: (app) => Object.defineProperty(app[owner], name, { get: () => value }),
  run,
});

compare('apps that extend Koa', {
  'a wrapped response.set': wrapping('set', (ctx) => {
    Object.assign(ctx, { body: 'hats', etag: 'v1' }).append('Link', '<a>');
  }),
  'a wrapped response.remove': wrapping('remove', (ctx) => (ctx.body = null)),
  'its own request.querystring': redefining('request', 'querystring', 'a=1', (ctx) => [
    ctx.query,
    ctx.search,
  ]),
  'its own request.host': redefining('request', 'host', 'a.b.c.test:81', (ctx) => [
    ctx.hostname,
    ctx.subdomains,
    ctx.href,
  ]),
  'its own request.protocol': redefining('request', 'protocol', 'https', (ctx) => {
    ctx.cookies.set('a', '1');
    return [ctx.secure, ctx.href];
  }),
  'its own request.ips': redefining('request', 'ips', ['192.0.2.1'], (ctx) => ctx.ip),
  'its own context.onerror': {
    setUp(app) {
      app.context.onerror = function (error) {
        if (error) this.res.end(`${this.path}: ${error.message}`);
      };
    },
    run: refuse,
  },
});
