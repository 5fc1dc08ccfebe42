'use strict';

// The parts of Koa that are not documented, and that published code relies on all the same.

const assert = require('node:assert/strict');
const { Readable } = require('node:stream');
const { inherits } = require('node:util');
const co = require('co');

const { client, describeOn, errorsOf, koa1, koexist, koexist3, stack } = require('./support/hosts');

function* hello() {
  this.body = 'hello';
}

/** What unit tests pass for `req` and `res`: no events, and none of the newer header methods. */
function plainMessages(url = '/') {
  const headers = {};
  const res = {
    _headers: headers,
    getHeader: (name) => headers[name.toLowerCase()],
    setHeader: (name, value) => (headers[name.toLowerCase()] = value),
    removeHeader: (name) => delete headers[name.toLowerCase()],
  };
  return [{ method: 'GET', url, headers: { host: 'shop.test' }, socket: {} }, res];
}

describeOn([koa1, koexist, koexist3], 'what published code relies on', (create) => {
  it('names the class Application', () => {
    assert.equal(create().constructor.name, 'Application');
  });

  it('lets an object inherit from a request', () =>
    client(create(), function* () {
      const request = Object.create(this.request);
      this.body = [
        request.path,
        request.query.a,
        request.get('X-Test'),
        request.accepts('json'),
        request.ips,
      ];
    })
      .get('/path?a=1')
      .set('X-Test', 'yes')
      .expect(200, ['/path', '1', 'yes', 'json', []]));

  it('makes a context with no res', () => {
    const [req] = plainMessages('/chat?room=7');
    const ctx = create().createContext(req);
    assert.deepEqual([ctx.path, ctx.query.room, ctx.host], ['/chat', '7', 'shop.test']);
  });

  it('makes a context of plain objects', () => {
    const [req, res] = plainMessages('/a');
    const ctx = create().createContext(req, res);
    ctx.body = 'text';
    ctx.set('X-Test', 'yes');
    assert.deepEqual([ctx.status, ctx.type, ctx.length], [200, 'text/plain', 4]);
    assert.equal(ctx.response.get('X-Test'), 'yes');
    assert.equal(ctx.response.header['x-test'], 'yes');
    assert.equal(ctx.href, 'http://shop.test/a');
  });

  it('reads a req and a res that were put in afterwards', () => {
    const ctx = create().createContext(...plainMessages('/old?v=1'));
    assert.equal(ctx.query.v, '1');
    const [req, res] = plainMessages('/new?v=2');
    ctx.request.req = req;
    ctx.res = ctx.response.res = res;
    ctx.status = 201;
    assert.deepEqual([ctx.path, ctx.query.v, res.statusCode], ['/new', '2', 201]);
  });

  it('keeps patches of context, request and response to their own app', async () => {
    const patched = create();
    patched.context.db = 'db';
    Object.defineProperty(patched.request, 'path', { get: () => '/patched' });
    patched.response.redirect = function (url) {
      this.set('X-Went', url);
    };
    function* read() {
      this.redirect('/away');
      this.body = { db: this.db, path: this.path };
      this.status = 200;
    }
    await client(patched, read)
      .get('/')
      .expect('X-Went', '/away')
      .expect({ db: 'db', path: '/patched' });
    await client(create(), read).get('/').expect('Location', '/away').expect({ path: '/' });
  });

  it('has no ctx.context', () => {
    assert.equal(create().createContext(...plainMessages()).context, undefined);
  });

  it('lets ctx.onerror be passed around unbound', async () => {
    const app = create();
    const errors = errorsOf(app);
    await client(app, function* () {
      const { onerror } = this;
      onerror(Object.assign(new Error('Gone'), { status: 410, expose: true }));
    })
      .get('/')
      .expect(410, 'Gone');
    assert.equal(errors.length, 1);
  });

  it('keeps the truth about headers on res', async () => {
    const { headers } = await client(create(), function* () {
      this.body = Readable.from(['text']);
      this.set({ 'X-Kept': 'koa', 'X-Removed': 'koa' });
      this.res.setHeader('X-Copied', this.res.getHeader('X-Kept'));
      this.res.removeHeader('X-Removed');
      this.set('X-Read', `${this.response.get('X-Copied')} ${this.res.getHeader('Content-Type')}`);
    })
      .get('/')
      .expect('X-Read', 'koa application/octet-stream');
    assert.equal(headers['x-removed'], undefined);
  });

  it('gives generators a next for yield* and co', async () => {
    function* delegating(next) {
      yield* next;
      this.body += ' 1';
    }
    function* viaCo(next) {
      yield co.call(this, next);
      this.body += ' 2';
    }
    await client(create(), delegating, viaCo, hello).get('/').expect(200, 'hello 2 1');
  });

  describe('a framework', () => {
    const Koa = create().constructor;

    it('can subclass the app, override use and push onto middleware', async () => {
      class Framework extends Koa {
        use(fn) {
          this.middleware.push(function* (next) {
            this.set('X-Framework', 'yes');
            yield fn.call(this, next);
          });
          return this;
        }
      }
      await client(new Framework(), hello)
        .get('/')
        .expect('X-Framework', 'yes')
        .expect(200, 'hello');
    });

    it('can keep other functions on middleware', () => {
      const { middleware } = create();
      const factory = (options) => options;
      Object.defineProperty(middleware, 'defined', { get: () => factory });
      middleware.assigned = factory;
      assert.deepEqual([middleware.defined, middleware.assigned], [factory, factory]);
    });

    it('can inherit with util.inherits', () => {
      function Framework() {
        Koa.call(this);
      }
      inherits(Framework, Koa);
      return client(new Framework(), hello).get('/').expect(200, 'hello');
    });

    it('can replace context, request and response, also after callback()', async () => {
      const app = create();
      const api = client(app, function* () {
        this.body = [this.tag, this.request.tag, this.response.tag];
      });
      await api.get('/').expect(200, [null, null, null]);
      for (const name of ['context', 'request', 'response']) {
        app[name] = Object.assign(Object.create(app[name]), { tag: name });
      }
      await api.get('/').expect(200, ['context', 'request', 'response']);
    });
  });

  it('takes an imitation req and res in callback()', async () => {
    const handle = require('serverless-http')(stack(create(), hello).callback());
    const { statusCode, body } = await handle({ path: '/', requestContext: { identity: {} } });
    assert.deepEqual([statusCode, body], [200, 'hello']);
  });
});

describe('what published code relies on, beyond Koa 1', () => {
  it('gives async functions a next that returns a real promise', () =>
    client(
      koexist.create(),
      async (ctx, next) => {
        const downstream = next();
        await downstream;
        ctx.body = [downstream instanceof Promise, ctx.body];
      },
      hello,
    )
      .get('/')
      .expect(200, [true, 'hello']));

  for (const name of ['context', 'request', 'response']) {
    it(`has the prototype that every app shares at lib/${name}`, () => {
      const shared = require(`../../lib/${name}`);
      assert.equal(Object.getPrototypeOf(koexist.create()[name]), shared);
    });
  }
});
