import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import sinon from 'sinon';
import Koa from '../../../lib/application';
import { createContext, rejected, resolved, run } from '../../../lib/testing';
import { published } from './support/published';

/** Each returns what downstream returned, in a list. */
const STYLES = {
  'a generator with yield': function* (next) {
    return [yield next];
  },
  'a generator with yield*': function* (next) {
    return [yield* next];
  },
  'an async function': async (ctx, next) => [await next()],
  'a plain function': (ctx, next) => next().then((value) => [value]),
  'Koa 0 middleware': function (next) {
    return function* () {
      return [yield next];
    };
  },
  "koa-router 5's async handler": async function (next) {
    return [await next];
  },
};

describe('run()', () => {
  const error = new Error('downstream failed');

  for (const [style, middleware] of Object.entries(STYLES)) {
    describe(`of ${style}`, () => {
      it('resolves to the context, the result, and whether it went on', async () => {
        const ctx = createContext();
        const expected = { ctx, result: [undefined], nextCalled: true };
        assert.deepEqual(await run(middleware, { ctx }), expected);
      });

      it('calls a stub as next once, and hands over its answer', async () => {
        for (const [next, answer] of [
          [sinon.stub(), undefined],
          [sinon.spy(), undefined],
          [sinon.fake.resolves(1), 1],
          [sinon.stub().returns(2), 2],
          [sinon.stub().resolves(3), 3],
          [sinon.stub().returns(resolved(4)), 4],
          [sinon.stub().callsFake(STYLES['a generator with yield']), [undefined]],
        ]) {
          assert.deepEqual((await run(middleware, { next })).result, [answer]);
          sinon.assert.calledOnce(next);
        }
      });

      it('takes any middleware as next', async () => {
        for (const next of Object.values(STYLES)) {
          assert.deepEqual((await run(middleware, { next })).result, [[undefined]]);
        }
      });

      it('rejects with what next threw', async () => {
        const stubs = [sinon.stub().throws(error), sinon.stub().rejects(error)];
        for (const next of [...stubs, sinon.stub().returns(rejected(error))]) {
          await assert.rejects(run(middleware, { next }), (thrown) => thrown === error);
        }
      });
    });
  }

  it('runs an array, and reports only the last next', async () => {
    const all = await run(Object.values(STYLES));
    assert.deepEqual([all.result, all.nextCalled], [[[[[[[undefined]]]]]], true]);

    const next = sinon.stub();
    const stopped = await run([STYLES['an async function'], function* () {}], { next });
    assert.deepEqual([stopped.nextCalled, next.called, stopped.ctx.status], [false, false, 404]);
  });

  it('rejects with a thrown value that is no error', async () => {
    const running = run(function* () {
      throw 'text';
    });
    await assert.rejects(running, (thrown) => thrown === 'text');
  });

  it('refuses what app.use() would, before any of it runs', async () => {
    await assert.rejects(run(undefined), { code: 'KOEXIST_NOT_A_FUNCTION' });
    await assert.rejects(run([assert.fail, 'route']), { code: 'KOEXIST_NOT_A_FUNCTION' });
    const next = async function* () {};
    await assert.rejects(run(assert.fail, { next }), { code: 'KOEXIST_ASYNC_GENERATOR' });
  });

  it("follows the app's experimental setting", async () => {
    const app = Object.assign(new Koa(), { experimental: true });
    const { ctx, nextCalled } = await run(
      async function (rest) {
        this.body = 'set';
        await rest;
      },
      { app },
    );
    assert.deepEqual([ctx.body, nextCalled], ['set', true]);
  });

  it("makes the context the app's current one", async () => {
    const app = new Koa({ asyncLocalStorage: true });
    const current = () => setImmediate().then(() => app.currentContext);
    const { ctx, result } = await run(current, { app });
    assert.equal(result, ctx);
    assert.equal(app.currentContext, undefined);
  });

  it('takes an app of stock Koa, and a context made by hand', async () => {
    const answer = function* () {
      this.body = 'answered';
    };
    for (const options of [
      { app: require('koa1')() },
      { app: new (require('koa3'))() },
      { ctx: {} },
    ]) {
      assert.equal((await run(answer, options)).ctx.body, 'answered');
    }
  });

  for (const name of ['koa-router5', 'koa-router7']) {
    it(`runs the routes of ${name}, in both styles`, async () => {
      const router = new (published(name))().get(
        '/things/:id',
        async (ctx, next) => ctx.query.key && (await next()),
        function* () {
          this.body = this.params.id;
        },
      );
      const visit = async (url) => {
        const { ctx, nextCalled } = await run(router.routes(), { url });
        return [ctx.body, nextCalled];
      };
      assert.deepEqual(await visit('/things/7?key=1'), ['7', false]);
      assert.deepEqual(await visit('/things/7'), [undefined, false]);
      assert.deepEqual(await visit('/elsewhere'), [undefined, true]);
      // The router now holds adapted handlers, and tests pick them out of it.
      const { ctx } = await run(router.stack[0].stack[1], { params: { id: '8' } });
      assert.equal(ctx.body, '8');
    });
  }

  for (const name of ['koa-body1', 'koa-bodyparser2', 'koa-bodyparser']) {
    it(`feeds a payload to ${name}`, async () => {
      const { ctx } = await run(published(name)(), { method: 'POST', payload: { a: 'é' } });
      assert.deepEqual(ctx.request.body, { a: 'é' });
    });
  }

  describe('when a route yields what a bare stub returned', () => {
    const EXPLAINED =
      /^You may only yield .*"undefined"\nMiddleware "show" yielded it\..*resolved\(value\).*rejected\(error\)\)\.$/;

    function* show() {
      yield sinon.stub()();
    }

    it("keeps co's TypeError, and adds the name and the fix", async () => {
      for (const stack of [show, sinon.spy(show), [...Object.values(STYLES), show]]) {
        const thrown = await run(stack).catch((failure) => failure);
        assert.equal(thrown.constructor, TypeError);
        assert.match(thrown.message, EXPLAINED);
        assert.ok(thrown.stack.startsWith(`TypeError: ${thrown.message}\n    at `));
      }
    });

    it("names a router's handler, not the router", async () => {
      for (const name of ['koa-router5', 'koa-router7']) {
        const routes = new (published(name))().get('/', show).routes();
        await assert.rejects(run(routes), { message: EXPLAINED });
      }
    });

    it('explains it once, to an error listener too', async () => {
      const app = new Koa();
      const messages = [];
      app.on('error', ({ message }) => messages.push(message));
      const report = (ctx, next) =>
        next().catch((thrown) => {
          ctx.app.emit('error', thrown, ctx);
          throw thrown;
        });
      await assert.rejects(run([report, show], { app }), { message: EXPLAINED });
      assert.match(messages[0], EXPLAINED);
    });

    it('leaves any other TypeError alone', async () => {
      const next = sinon.stub().throws(new TypeError('mine'));
      await assert.rejects(run(STYLES['a generator with yield'], { next }), { message: 'mine' });
    });
  });
});
