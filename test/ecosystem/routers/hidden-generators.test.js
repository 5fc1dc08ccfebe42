'use strict';

const assert = require('node:assert/strict');
const sinon = require('sinon');

const { legacy } = require('../../../compat');
const { COMPILERS } = require('../support/compilers');
const { DOUBLES, WRAPPERS } = require('../support/disguises');
const { client, koexist } = require('../support/hosts');
const { describeRouters } = require('../support/routers');
const { STYLES, note, report } = require('../support/styles');

const { generator, async } = STYLES;

function* guard(next) {
  note(this, yield Promise.resolve('guard'));
  if (this.query.key) yield next;
  else this.status = 401;
}

async function asyncGuard(ctx, next) {
  note(ctx, await Promise.resolve('guard'));
  if (ctx.query.key) await next();
  else ctx.status = 401;
}

function* load(id, next) {
  note(this, yield Promise.resolve(id));
  if (id === 'none') this.status = 410;
  else yield next;
}

/** Sends two requests. The first is the one to refuse, since a style may be learnt from it. */
async function assertGuards(api) {
  await api.get('/').expect(401, 'guard');
  await api.get('/?key=1').expect(200, 'guard secret');
}

describe('hidden generators', () => {
  describeRouters((createRouter, router) => {
    const serve = (router) => client(koexist.create(), report, router.routes());
    const guardedBy = (handler) =>
      serve(createRouter().get('/', handler, STYLES.plain.end('secret')));

    for (const [title, hide] of Object.entries({ ...COMPILERS, ...DOUBLES, ...WRAPPERS })) {
      it(`guard a route: ${title}`, () => assertGuards(guardedBy(hide(guard, { note }))));

      it(`end a route: ${title}`, () => {
        function* show() {
          this.body = yield Promise.resolve(this.params.id);
        }
        const router = createRouter().get('/:id', hide(show, {}));
        return client(koexist.create(), router.routes()).get('/7').expect(200, '7');
      });

      it(`handle a param: ${title}`, async () => {
        const router = createRouter().param('id', hide(load, { note }));
        const api = serve(router.get('/:id', STYLES.plain.end('end')));
        await api.get('/none').expect(410, 'none');
        await api.get('/7').expect(200, '7 end');
      });
    }

    it('keep a bound this, and get the context second', () => {
      const controller = {
        greeting: 'hello',
        *greet(next, ctx) {
          note(ctx, this.greeting);
          yield next;
        },
      };
      return guardedBy(controller.greet.bind(controller)).get('/').expect(200, 'hello secret');
    });

    for (const [title, hide] of Object.entries({ ...COMPILERS, ...DOUBLES })) {
      it(`are told from async functions: ${title}`, () =>
        assertGuards(guardedBy(hide(asyncGuard, { note }))));
    }

    it('are told from a bound async function', () => assertGuards(guardedBy(asyncGuard.bind({}))));

    for (const [title, hide] of Object.entries(DOUBLES)) {
      it(`record one call a request: ${title}`, async () => {
        const double = hide(guard);
        await assertGuards(guardedBy(double));
        assert.deepEqual(
          double.thisValues.map((ctx) => ctx.url),
          ['/', '/?key=1'],
        );
      });
    }

    it('follow a stub that changes style between requests', async () => {
      const stub = sinon.stub({ guard }, 'guard');
      const api = guardedBy(stub);
      stub.callThrough();
      await api.get('/').expect(401, 'guard');
      stub.resetBehavior();
      stub.callsFake(async.around('async'));
      await api.get('/').expect(200, '<async secret async>');
      stub.callsFake(generator.around('generator'));
      await api.get('/').expect(200, '<generator secret generator>');
      stub.resetBehavior();
      // koa-router 5 runs what follows a function that does nothing.
      await api.get('/').expect(...(router === 'koa-router 5' ? [200, 'secret'] : [404, '']));
      assert.equal(stub.callCount, 4);
    });

    it('cost no extra call in a fake', async () => {
      const fake = sinon.fake(guard);
      await assertGuards(guardedBy(fake));
      assert.equal(fake.callCount, 2);
    });

    it('cost no extra call under legacy()', async () => {
      const fake = sinon.fake(guard);
      await assertGuards(guardedBy(legacy(fake)));
      assert.equal(fake.callCount, 2);
    });

    it('run behind an async wrapper under legacy()', () => {
      const traced = async function (...args) {
        return await guard.apply(this, args);
      };
      return assertGuards(guardedBy(legacy(traced)));
    });
  });
});
