'use strict';

const assert = require('node:assert/strict');
const sinon = require('sinon');

const { convert, mixed } = require('../../../compat');
const { client, describeOn, koa1, koa2, koa3, koexist } = require('../support/hosts');
const { describeRouters } = require('../support/routers');
const { STYLES, report } = require('../support/styles');

const { generator, async } = STYLES;

function fill(router) {
  return router
    .use(generator.around('a'))
    .param('one', async.param('one'))
    .param('two', generator.param('two'))
    .get('/:one/:two', async.guard(), sinon.spy(generator.around('b')), async.end('end'));
}

async function assertServes(api, prefix = '') {
  await api.get(`${prefix}/1/2`).expect(401, '<a one=1 two=2 a>');
  await api.get(`${prefix}/1/2?key=1`).expect(200, '<a one=1 two=2 <b end b> a>');
}

describe('mixed(router)', () => {
  describeRouters((createRouter) => {
    describeOn([koa1, koa2, koa3, koexist], 'works', (create) => {
      const serve = (...middleware) => {
        const app = create();
        return client(app, create === koa1.create ? convert.back(report) : report, ...middleware);
      };

      it('when it is called before the routes are added', () =>
        assertServes(serve(fill(mixed(createRouter())).routes())));

      it('when it is called after them, or twice', () =>
        assertServes(serve(mixed(mixed(fill(createRouter()))).middleware())));

      it('for the routers nested in it', () => {
        const inner = createRouter().param('id', generator.param('id'));
        inner.get('/:id', async.around('a'), generator.end('end'));
        const outer = mixed(createRouter()).use('/in', inner.routes());
        return serve(outer.routes()).get('/in/7').expect(200, 'id=7 <a end a>');
      });

      it('for allowedMethods', () => {
        const router = fill(mixed(createRouter()));
        return serve(router.routes(), router.allowedMethods())
          .post('/1/2')
          .expect(405)
          .expect('Allow', 'HEAD, GET');
      });
    });

    for (const name of ['koa-mount1', 'koa-mount']) {
      it(`works inside ${name}`, () => {
        const mounted = require(name)('/in', fill(mixed(createRouter())).routes());
        return assertServes(client(koexist.create(), report, mounted), '/in');
      });
    }

    for (const name of ['koa-compose2', 'koa-compose']) {
      it(`works inside ${name}`, () => {
        const composed = require(name)([fill(mixed(createRouter())).routes()]);
        return assertServes(client(koexist.create(), report, composed));
      });
    }

    it('changes no other router', () => {
      const router = createRouter();
      assert.equal(mixed(router), router);
      const handler = generator.end('end');
      const other = createRouter().get('/', handler);
      other.match('/', 'GET');
      assert.equal(other.stack[0].stack[0], handler);
    });

    it('says so when it is given routes() instead', () => {
      assert.throws(() => mixed(createRouter().routes()), {
        code: 'KOEXIST_NOT_A_ROUTER',
        message: /Use mixed\(router\)\.routes\(\)/,
      });
    });
  });

  it('refuses what is no router', () => {
    for (const value of [undefined, null, {}, function* () {}]) {
      assert.throws(() => mixed(value), { code: 'KOEXIST_NOT_A_ROUTER' });
    }
  });
});

describe('a router nested in a router of the other era', () => {
  const assertNests = async (outer, inner) => {
    inner.param('one', async.param('one')).param('two', generator.param('two'));
    inner.get('/:one/:two', async.guard(), generator.around('a'), async.end('end'));
    // Seen on its own first, so that its handlers are already adapted for the wrong parent.
    koexist.create().use(inner.routes());
    const api = client(koexist.create(), report, outer.use('/in', inner.routes()).routes());
    await api.get('/in/1/2?key=1').expect(200, 'one=1 two=2 <a end a>');
    await api.get('/in/none/2?key=1').expect(410, 'one=none');
  };

  describeRouters(
    (createRouter) => {
      const Router5 = require('koa-router5');
      it('holds koa-router 5', () => assertNests(createRouter(), new Router5()));
      it('is held by koa-router 5', () => assertNests(new Router5(), createRouter()));
    },
    ['koa-router 7', '@koa/router'],
  );
});
