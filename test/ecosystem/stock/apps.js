'use strict';

const { AsyncResource } = require('node:async_hooks');
const { setImmediate: tick } = require('node:timers/promises');

const { inject } = require('../../../lib/testing');
const { COMPILERS } = require('../support/compilers');
const { koexist } = require('../support/hosts');
const { runsHere } = require('../support/needs');
const handlers = require('./handlers');

const asWritten = (fn, scope) =>
  new Function(...Object.keys(scope), `'use strict'; return ${fn}`)(...Object.values(scope));

exports.BUILDS = { 'as written': asWritten, ...COMPILERS };

/** Each is rebuilt from its text too, by the same build as its handler. */
exports.WRAPPERS = {
  bare: (fn) => fn,
  bound: (fn) => fn.bind(undefined),
  'AsyncResource.bind': (fn) => AsyncResource.bind(fn),
  proxy: (fn) => new Proxy(fn, {}),
  forwarding: (fn) =>
    function () {
      return fn.apply(this, arguments);
    },
  timing: (fn) =>
    function (...args) {
      Date.now();
      return Reflect.apply(fn, this, args);
    },
  async: (fn) =>
    async function (...args) {
      return await fn.apply(this, args);
    },
  arrow:
    (fn) =>
    (...args) =>
      fn(...args),
  'a generator': (fn) =>
    function* () {
      return yield fn.apply(this, arguments);
    },
  'a generator that appends': (fn) =>
    function* (...args) {
      return yield fn.apply(this, args.concat('admin'));
    },
};

const MARK = Symbol('mark');
const marked = new WeakSet();

/** Ways to mark a handler, each with the way to read the mark. */
exports.MARKS = {
  none: [() => {}, () => false],
  symbol: [(fn) => (fn[MARK] = true), (fn) => fn[MARK]],
  hidden: [(fn) => Object.defineProperty(fn, 'role', { value: true }), (fn) => fn.role],
  'weak set': [(fn) => marked.add(fn), (fn) => marked.has(fn)],
};

const inApp = (app, list) => list.forEach((fn) => app.use(fn));
const routed = (name) => (app, list) => app.use(new (require(name))().get('/', ...list).routes());
const mounted = (name, mount) => (app, list) =>
  app.use(require(mount)('/', new (require(name))().get('/', ...list).routes()));
const composed = (name, compose) => (app, list) =>
  app.use(require(compose)([new (require(name))().get('/', ...list).routes()]));
const experimental = (app, list) => inApp(Object.assign(app, { experimental: true }), list);

const { generators, modern, nextAlone } = handlers;
const old = [...generators, ...nextAlone];

/** For each: the Koa, how handlers are put in it, and those that are written for it. */
exports.HOSTS = {
  'Koa 1': [1, inApp, generators],
  'Koa 1, experimental': [1, experimental, old],
  'koa-router 5': [1, routed('koa-router5'), old],
  'koa-router 5 in koa-compose 2': [1, composed('koa-router5', 'koa-compose2'), old],
  'Koa 2': [2, inApp, [...modern, ...generators]],
  'koa-router 7': [2, routed('koa-router7'), modern],
  'koa-router 7 in koa-mount 4': [2, mounted('koa-router7', 'koa-mount'), modern],
  'Koa 3': [3, inApp, modern],
  ...(runsHere('@koa/router') && { '@koa/router': [3, routed('@koa/router'), modern] }),
};

/** A first request is where a style could be guessed, and a later one where it was guessed wrong. */
const URLS = ['/', '/?key=1', '/?key=1&fail=1', '/'];

/**
 * The answers of one app, on stock Koa or on koexist in that mode. `parts` has the handler, build,
 * wrapper and mark of each middleware. A handler that answers `secret` comes after them all.
 */
exports.answersOf = async function answersOf(isStock, host, parts) {
  const [mode, register] = exports.HOSTS[host];
  const app = isStock ? new (require(`koa${mode}`))() : koexist.create({ compat: mode });
  const events = [];
  const users = new WeakSet();
  const scope = {
    log: (event) => void events.push(event),
    tick,
    users,
    AsyncResource,
    load: async (ctx) => ctx,
    page: (ctx, limit) => (ctx.body = `page of ${limit}`),
    refuse: (ctx) => void (ctx.status = 403),
    check: (ctx, role) => Boolean(ctx.query.key || role),
    relay: (ctx, next) => next(),
  };
  const list = parts.map(({ handler, build, wrapper, mark }) => {
    const compile = exports.BUILDS[build];
    const fn = compile(exports.WRAPPERS[wrapper], scope)(compile(handler, scope));
    exports.MARKS[mark][0](fn);
    return fn;
  });

  const enter = (ctx) => users.add(ctx);
  const finish = (ctx) => {
    const inRoutes = (ctx.matched ?? []).flatMap(({ stack }) => stack);
    const marks = inRoutes.filter((fn) => Object.values(exports.MARKS).some(([, has]) => has(fn)));
    events.push(
      `secret, with ${marks.length} marks and ${list.filter((fn) => inRoutes.includes(fn)).length} handlers`,
    );
    if (ctx.query.fail) ctx.throw(409);
    ctx.body = 'secret';
  };
  const [first, last] =
    mode === 1
      ? [
          function* (next) {
            enter(this);
            yield next;
          },
          function* () {
            finish(this);
          },
        ]
      : [(ctx, next) => enter(ctx) && next(), finish];
  Object.assign(app, { silent: true }).context.next = scope.refuse;
  register(app.use(first), list);
  app.use(last);

  const answers = [];
  for (const url of URLS) {
    const { status, text, headers } = await inject(app, { url });
    answers.push({ url, status, text, before: headers['x-before'], events: events.splice(0) });
  }
  await tick(); // Node reports a rejection that nothing handled by then.
  return answers;
};
