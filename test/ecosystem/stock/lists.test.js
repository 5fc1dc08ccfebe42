'use strict';

// The lists that an app can look into hold what stock Koa has there.

const assert = require('node:assert/strict');

const { mixed } = require('../../../compat');
const { client, errorsOf, koa1, koa2, koa3, koexist, stack } = require('../support/hosts');
const { describeRouters } = require('../support/routers');
const { STYLES, report } = require('../support/styles');

/** As lodash searches: by index, with none of the array's methods. */
function indexOf(list, item) {
  for (let at = 0; at < list.length; at++) if (list[at] === item) return at;
  return -1;
}

function deepFreeze(router) {
  for (const route of router.stack) [route, route.stack].forEach(Object.freeze);
  return Object.freeze(Object.assign(router, { stack: Object.freeze(router.stack) }));
}

const ERAS = [
  [koa1, STYLES.generator, 'koa-router5'],
  [koa2, STYLES.async, 'koa-router7'],
];

for (const [stock, style, routerName] of ERAS) {
  const Router = require(routerName);
  /** Middleware of this era that calls `act` with the context, and goes on. */
  const doing = (act) =>
    stock === koa1
      ? function* (next) {
          act(this);
          yield next;
        }
      : (ctx, next) => (act(ctx), next());

  const inItsMode = {
    name: 'koexist',
    create: () => koexist.create({ compat: stock === koa1 ? 1 : 2 }),
  };
  for (const { name, create } of [stock, inItsMode]) {
    describe(`code for ${stock.name} on ${name}`, () => {
      it('finds its function in app.middleware, also after a request', async () => {
        const [first, secret] = [style.around('first'), style.end('secret')];
        const app = stack(create(), first, secret);
        const api = client(app);
        await api.get('/').expect(200);
        app.middleware.splice(
          indexOf(app.middleware, secret),
          0,
          doing((ctx) => ctx.throw(401)),
        );
        assert.deepEqual([indexOf([...app.middleware], first), app.middleware[2]], [0, secret]);
        await client(app).get('/').expect(401);
      });

      it('finds its handlers in a route, from before, inside and after the router', async () => {
        const seen = [];
        const look = () => seen.push(router.stack[0].stack.includes(guard));
        const guard = doing(look);
        const router = new Router().get('/', guard, doing(look));
        await client(create(), doing(look), router.routes(), doing(look)).get('/').expect(404);
        look();
        assert.deepEqual(seen, [true, true, true, true, true]);
      });

      it('owns ctx.matched once a router has set it, and can delete it', async () => {
        const seen = [];
        const look = doing((ctx) => seen.push(Object.hasOwn(ctx, 'matched') && ctx.matched.length));
        const routes = () => new Router().get('/', look).routes();
        const forget = doing((ctx) => delete ctx.matched);
        await client(create(), look, routes(), routes(), forget, look, routes()).get('/');
        assert.deepEqual(seen, [false, 1, 2, false, 1]);
      });

      it('finds its handlers in routes that matched and did not run', async () => {
        const handler = stock === koa1 ? style.end('secret') : (ctx) => (ctx.body = 'secret');
        const router = new Router().get('/', handler);
        const seen = [];
        const look = doing(() => seen.push(router.stack[0].stack.includes(handler)));
        const inLowerCase = doing((ctx) => (ctx.method = 'get'));
        const byHand = doing((ctx) => {
          ctx.matched = router.match('/', 'GET').path;
          seen.push(router.stack[0].stack.includes(handler));
        });
        await client(create(), byHand, inLowerCase, router.routes(), look).get('/').expect(404);
        assert.deepEqual(seen, [true, true]);
      });

      for (const freeze of [Object.freeze, deepFreeze]) {
        it(`runs a router after ${freeze.name}()`, async () => {
          const router = freeze(new Router().get('/', style.guard(), style.end('secret')));
          const api = client(create(), router.routes());
          await api.get('/').expect(401);
          await api.get('/?key=1').expect(200);
        });
      }
    });
  }
}

describe('a mixed app', () => {
  const { async, generator } = STYLES;

  it('finds functions of both styles in app.middleware', () => {
    const list = [generator.around('a'), async.around('b')];
    const app = stack(koexist.create(), ...list);
    assert.deepEqual(
      list.map((fn) => indexOf(app.middleware, fn)),
      [0, 1],
    );
  });

  it('can be composed anew for each request', () => {
    const sub = stack(koexist.create(), async.around('a'), generator.end('end'));
    function* byHost(next) {
      yield require('koa-compose2')(sub.middleware).call(this, next);
    }
    return client(koexist.create(), report, byHost).get('/').expect(200, '<a end a>');
  });

  for (const compat of [1, 2]) {
    it(`gives koa-compose 4 generators that guard, in mode ${compat}`, async () => {
      const compose = require('koa-compose');
      const guards = stack(koexist.create({ compat }), generator.guard());
      const both = stack(koexist.create({ compat }), generator.guard(), async.around('a'));
      const perRequest = (ctx, next) => compose(guards.middleware)(ctx, next);
      for (const guard of [compose(both.middleware.filter(Boolean)), perRequest]) {
        const api = client(koexist.create(), guard, async.end('secret'));
        await api.get('/').expect(401);
        await api.get('/?key=1').expect(200);
      }
    });
  }

  describeRouters((createRouter, title) => {
    const [own, other] = title === 'koa-router 5' ? [generator, async] : [async, generator];

    it('keeps handlers of both styles in their route', async () => {
      const handlers = [own.around('a'), other.around('b'), own.end('end')];
      const router = createRouter().get('/', ...handlers);
      await client(koexist.create(), report, router.routes())
        .get('/')
        .expect(200, '<a <b end b> a>');
      assert.deepEqual(router.stack[0].stack, handlers);
    });

    it("is refused a frozen route that has a guard of the other era's style", async () => {
      const router = deepFreeze(createRouter().get('/', other.guard(), own.end('secret')));
      const app = koexist.create();
      const errors = errorsOf(app);
      await client(app, router.routes()).get('/').expect(500);
      assert.match(errors[0].message, /frozen route[^]*mixed\(router\)/);
    });

    it('has mixed() replace only what needs it, with every own property', async () => {
      const mark = Symbol('mark');
      const handlers = [own.around('a'), other.end('end')];
      Object.defineProperties(handlers[1], { [mark]: { value: 1 }, role: { value: 'admin' } });
      const router = mixed(createRouter().get('/', ...handlers));
      await client(koa3.create(), report, router.routes()).get('/').expect(200, '<a end a>');
      const [kept, replaced] = router.stack[0].stack;
      assert.equal(kept, handlers[0]);
      assert.deepEqual([replaced[mark], replaced.role], [1, 'admin']);
    });
  });
});
