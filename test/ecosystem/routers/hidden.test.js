'use strict';

const assert = require('node:assert/strict');
const sinon = require('sinon');

const { COMPILERS } = require('../support/compilers');
const { client, describeOn, errorsOf, koa1, koexist } = require('../support/hosts');
const { describeRouters } = require('../support/routers');
const { STYLES, itInEveryStyle, note, report } = require('../support/styles');

const { generator, async } = STYLES;

async function closed(ctx) {
  ctx.status = 401;
}

/** For each era of router, ways to hold its `routes()`. Each gives middleware for `/in`. */
const CONTAINERS = {
  'app.use': [(routes) => routes, (routes) => routes],
  'koa-mount': ['koa-mount1', 'koa-mount'].map((name) => (routes) => require(name)('/v1', routes)),
  'koa-compose': ['koa-compose2', 'koa-compose'].map((name) => (routes) => require(name)([routes])),
  "a function of the app's": [
    (routes) =>
      function* (next) {
        yield routes.call(this, next);
      },
    (routes) => async (ctx, next) => {
      await routes(ctx, next);
    },
  ],
};

const GUARDS = {
  generator: () => generator.guard(),
  async: () => async.guard(),
  minified: () => COMPILERS['minified by esbuild'](closed),
  spied: () => sinon.spy(generator.guard()),
};

describe('a router that the app cannot see', () => {
  describeRouters((createRouter, title) => {
    for (const [container, byEra] of Object.entries(CONTAINERS)) {
      const hold = (router) => byEra[title === 'koa-router 5' ? 0 : 1](router.routes());
      const path = `${container === 'koa-mount' ? '/v1' : ''}/7`;

      for (const [style, guard] of Object.entries(GUARDS)) {
        it(`stops at a guard in ${container}: ${style}`, async () => {
          const router = createRouter().get('/:id', guard(), generator.end('secret'));
          const api = client(koexist.create(), report, hold(router));
          await api.get(path).expect(401, '');
          await api
            .get(`${path}?key=1`)
            .expect(...(style === 'minified' ? [401, ''] : [200, 'secret']));
        });
      }

      itInEveryStyle(`follows another router in ${container}`, async (style) => {
        const first = createRouter().get('/:id', generator.around('first'));
        const second = createRouter().param('id', style.param('id'));
        second.get('/:id', style.guard(), style.end('secret'));
        const api = client(koexist.create(), report, hold(first), hold(second));
        await api.get(path).expect(401, '<first id=7 first>');
        await api.get(`${path}?key=1`).expect(200, '<first id=7 secret first>');
      });
    }

    it('fails only the requests that would run a handler of no style', async () => {
      const router = createRouter().get('/', async.end('good'));
      router.post('/', async function* feed() {});
      const app = koexist.create();
      const errors = errorsOf(app);
      const hold = CONTAINERS["a function of the app's"][title === 'koa-router 5' ? 0 : 1];
      const api = client(app, report, hold(router.routes()));
      await api.get('/').expect(200, 'good');
      await api.post('/').expect(500);
      assert.equal(errors[0].code, 'KOEXIST_ASYNC_GENERATOR');
    });
  });

  it("leaves ctx.matched the router's own list, or whatever the app puts there", () => {
    const router = new (require('koa-router7'))().get('/', (ctx) => {
      assert.deepEqual(ctx.matched, router.stack);
      ctx.matched = ['a', { stack: [] }];
      ctx.matched.push(null);
      ctx.body = ctx.matched;
    });
    return client(koexist.create(), router.routes())
      .get('/')
      .expect(200, ['a', { stack: [] }, null]);
  });
});

describeOn([koa1, koexist], 'a hidden koa-router 5', (create) => {
  function refuse() {
    note(this, 'refused');
  }
  function* answer(next) {
    yield next;
    this.body = this.state.events.join(' ');
  }
  function* last() {
    note(this, 'last');
  }

  for (const [release, events] of [
    ['5', 'last refused'],
    ['5.3', 'refused'],
  ]) {
    it(`runs a plain function as release ${release} does`, () => {
      const router = require(`koa-router${release}`)().get('/', refuse, last);
      const routes = require('koa-compose2')([router.routes()]);
      return client(create(), answer, routes).get('/').expect(200, events);
    });
  }
});
