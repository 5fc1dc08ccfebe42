'use strict';

const assert = require('node:assert/strict');
const { setTimeout: sleep } = require('node:timers/promises');
const Router = require('koa-router5');
const sinon = require('sinon');

const { COMPILERS } = require('./support/compilers');
const { client, errorsOf, koa1, koexist } = require('./support/hosts');

function* secret() {
  this.body = 'secret';
}

describe('a mistake of a half-done migration', () => {
  let warn;
  beforeEach(() => (warn = sinon.stub(process, 'emitWarning')));
  afterEach(() => sinon.restore());

  /** Asks twice, and gives the errors that were emitted. */
  async function ask(status, ...middleware) {
    const app = koexist.create();
    const errors = errorsOf(app);
    const api = client(app, ...middleware);
    await api.get('/7').expect(status);
    await api.get('/7').expect(status);
    return errors;
  }
  const assertWarned = (code, text) =>
    sinon.assert.calledOnceWithExactly(warn, sinon.match(text), { code });
  async function assertFails(code, text, ...middleware) {
    const [error] = await ask(500, ...middleware);
    assert.equal(error.code, code);
    assert.match(error.message, text);
    assert.equal(error.cause.name, 'TypeError');
  }

  const builds = { 'as written': (fn) => fn, ...COMPILERS };
  for (const [build, compile] of Object.entries(builds)) {
    const named = (fn) => Object.assign(compile(fn, { sleep }), { _name: 'mine' });

    it(`is named for yield next(), ${build}`, () => {
      function* calls(next) {
        yield sleep(0);
        yield next();
      }
      return assertFails('KOEXIST_HALF_CONVERTED', /"mine".*\nWrite yield next/, named(calls));
    });

    it(`is named for await next, ${build}`, async () => {
      async function awaits(ctx, next) {
        await next;
      }
      await ask(404, named(awaits), secret);
      assertWarned('KOEXIST_HALF_CONVERTED', /"mine".*await next\(\)/);
    });

    it(`is named for a guard that koa-router 5 cannot honour, ${build}`, async () => {
      // eslint-disable-next-line no-unused-vars
      async function guard(next) {
        this.status = 401;
      }
      const routes = new Router().get('/:id', named(guard), secret).routes();
      for (const host of [koa1, koexist, koexist]) {
        await client(host.create(), routes).get('/7').expect(401, 'secret');
      }
      assertWarned('KOEXIST_EAGER_GUARD', /"mine".*async \(ctx, next\)/);
    });
  }

  it('is named for await next() in a function that lacks ctx', () => {
    async function half(next) {
      await next();
    }
    return assertFails('KOEXIST_HALF_CONVERTED', /"half".*\n.*async \(ctx, next\)/, half);
  });

  it('is named for return next', async () => {
    await ask(
      404,
      function returns(ctx, next) {
        return next;
      },
      secret,
    );
    assertWarned('KOEXIST_HALF_CONVERTED', /"returns"/);
  });

  const FORGETFUL = {
    'a bare call': async function forgetful(ctx, next) {
      next();
    },
    'a chain': function forgetful(ctx, next) {
      next().then(() => {});
    },
    'a callback': function forgetful(ctx, next) {
      setImmediate(next);
    },
  };
  for (const [title, forgetful] of Object.entries(FORGETFUL)) {
    it(`is named when what follows ${title} ends after the response`, async () => {
      const careful = (ctx, next) => next().then(() => {});
      await ask(404, careful, forgetful, careful, () => sleep(5));
      await sleep(20);
      assertWarned('KOEXIST_FORGOTTEN_AWAIT', /"forgetful".*await next\(\)/);
    });
  }

  it('is not seen in work that is meant to go on after an answer', async () => {
    function accepts(ctx, next) {
      ctx.status = 202;
      next().catch(() => {});
    }
    await ask(202, accepts, () => sleep(5));
    await sleep(20);
    sinon.assert.notCalled(warn);
  });

  it('is not seen in a handler of koa-router 5 that ends its route, or waits for next', async () => {
    async function wraps(next) {
      await next;
      this.status = 403;
    }
    async function missing() {
      this.status = 410;
    }
    await ask(403, new Router().get('/:id', wraps, missing).routes());
    sinon.assert.notCalled(warn);
  });

  it('is named for Express middleware', async () => {
    await assertFails(
      'KOEXIST_EXPRESS_MIDDLEWARE',
      /"cookieParser".*koa-connect/,
      require('cookie-parser')(),
    );
    assertWarned('KOEXIST_EXPRESS_MIDDLEWARE', /"cookieParser".*koa-connect/);
  });

  it('is named for async Express middleware', () => {
    async function poweredBy(req, res, next) {
      res.setHeader('X-Powered-By', await 'Express');
      next();
    }
    return assertFails('KOEXIST_EXPRESS_MIDDLEWARE', /"poweredBy"/, poweredBy);
  });

  it('does not take a bound param handler for Express middleware', async () => {
    const load = (id, ctx, next) => ctx.users.find(id).then(next);
    const router = new Router().get('/:id', secret).param('id', load.bind(null));
    const [error] = await ask(500, router.routes());
    assert.deepEqual([error.name, error.code], ['TypeError', undefined]);
  });

  const modern = async () => {};
  const OLD_CONTAINERS = {
    'koa-route': () => require('koa-route').get('/:id', modern),
    'koa-compose': () => require('koa-compose2')([modern]),
    'koa-mount': () => require('koa-mount1')('/7', modern),
  };
  for (const [name, make] of Object.entries(OLD_CONTAINERS)) {
    it(`names an old ${name} that is given an async function`, () =>
      assertFails('KOEXIST_HALF_CONVERTED', new RegExp(`version of ${name} .*\n.`), make()));
  }

  it("leaves the app's own TypeErrors alone", async () => {
    const handler = function* (id) {
      yield* id.length;
    };
    const [error] = await ask(500, require('koa-route').get('/:id', handler));
    assert.deepEqual([error.name, error.code], ['TypeError', undefined]);
  });
});
