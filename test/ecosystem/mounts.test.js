'use strict';

const assert = require('node:assert/strict');

const { compose } = require('../../compat');
const { client, describeOn, koa1, koa3, koexist, koexist3, stack } = require('./support/hosts');
const { describeRouters } = require('./support/routers');
const { STYLES, itInEveryPair, itInEveryStyle, note, report } = require('./support/styles');

const { generator, async } = STYLES;
const MOUNTS = { 'koa-mount 1': require('koa-mount1'), 'koa-mount 4': require('koa-mount') };
const COMPOSERS = {
  'koa-compose 2': require('koa-compose2'),
  'koa-compose 4': require('koa-compose'),
};

function* notePath(next) {
  note(this, this.path);
  yield next;
}

describeOn([koexist, koexist3], 'a mixed sub-app', (create) => {
  for (const [title, mount] of Object.entries(MOUNTS)) {
    describe(`under ${title}`, () => {
      itInEveryPair('runs around what follows the mount', async (first, second) => {
        const sub = stack(create(), first.around('a'), notePath, second.around('b'));
        const api = client(create(), report, mount('/sub', sub), notePath, first.end('end'));
        await api.get('/sub/x').expect(200, '<a /x <b /sub/x end b> a>');
        await api.get('/other').expect(200, '/other end');
      });

      itInEveryStyle('stops at a guard', (style) => {
        const sub = stack(create(), style.guard(), generator.around('inside'));
        return client(create(), report, mount(sub), async.end('outside')).get('/').expect(401, '');
      });

      it('throws to, and catches from, the app around it', async () => {
        const sub = stack(
          create(),
          async (ctx, next) => {
            await next().catch((error) => ctx.throw(409, `${error.message}, rethrown`));
          },
          generator.around('a'),
        );
        const api = client(create(), mount('/sub', sub), function* () {
          throw new Error('thrown');
        });
        await api.get('/sub').expect(409, 'thrown, rethrown');
      });

      it('runs middleware that it gets after it was mounted', () => {
        const sub = create();
        const api = client(create(), report, mount('/sub', sub));
        sub.use(generator.around('a')).use(async.end('end'));
        return api.get('/sub').expect(200, '<a end a>');
      });

      describeRouters((createRouter) => {
        it('reaches into its routers', async () => {
          const router = createRouter().param('id', generator.param('id'));
          router.get('/:id', async.guard(), generator.around('a'), async.end('end'));
          const sub = stack(create(), router.routes(), router.allowedMethods());
          const api = client(create(), report, mount('/sub', sub));
          await api.get('/sub/7').expect(401, 'id=7');
          await api.get('/sub/7?key=1').expect(200, 'id=7 <a end a>');
          await api.post('/sub/7').expect(405);
        });
      });
    });
  }

  it('sits under both mounts at once, one inside the other', async () => {
    const [mount1, mount4] = Object.values(MOUNTS);
    const leaf = stack(create(), async.around('a'), notePath, generator.end('end'));
    const branch = stack(create(), mount1('/one', leaf), mount4('/four', leaf));
    const api = client(create(), report, mount1('/one', branch), mount4('/four', branch));
    for (const prefix of ['/one/one', '/one/four', '/four/one', '/four/four']) {
      await api.get(`${prefix}/x`).expect(200, '<a /x end a>');
    }
  });
});

describe('a mixed sub-app on stock Koa', () => {
  const sub = () =>
    stack(koexist.create(), generator.around('a'), async (ctx) => {
      ctx.body = [...ctx.state.events, ctx.path];
    });

  it('runs under koa-mount 1 on Koa 1', () =>
    client(koa1.create(), MOUNTS['koa-mount 1']('/sub', sub()))
      .get('/sub/x')
      .expect(200, ['<a', '/x']));

  it('runs under koa-mount 4 on Koa 3', () =>
    client(koa3.create(), MOUNTS['koa-mount 4']('/sub', sub()))
      .get('/sub/x')
      .expect(200, ['<a', '/x']));
});

describe('app.middleware', () => {
  const { create } = koexist;

  for (const [title, composeWith] of Object.entries(COMPOSERS)) {
    itInEveryPair(`can be handed to ${title}`, (first, second) => {
      const { middleware } = stack(create(), first.around('a'), second.around('b'));
      return client(create(), report, composeWith(middleware), async.end('end'))
        .get('/')
        .expect(200, '<a <b end b> a>');
    });

    it(`gives ${title} what was pushed onto it, and copies of itself`, () => {
      const { middleware } = create();
      middleware.push(generator.around('a'), async.around('b'));
      return client(
        create(),
        report,
        composeWith([...middleware]),
        composeWith(middleware.slice(1)),
        async.end('end'),
      )
        .get('/')
        .expect(200, '<a <b <b end b> b> a>');
    });

    it(`is not needed for ${title} to take a mixed stack from compose()`, () => {
      const inner = compose([generator.around('a'), async.around('b')]);
      return client(create(), report, composeWith([inner]), generator.end('end'))
        .get('/')
        .expect(200, '<a <b end b> a>');
    });
  }

  itInEveryStyle('runs what is put there directly', async (style) => {
    const app = create().use(report);
    app.middleware.push(style.around('pushed'), style.end('end'));
    app.middleware.splice(1, 0, style.around('spliced'));
    const api = client(app);
    await api.get('/').expect(200, '<spliced <pushed end pushed> spliced>');
    app.middleware[2] = style.guard();
    await api.get('/').expect(401, '<spliced spliced>');
  });

  it('can be replaced by a plain array', () => {
    const app = create();
    app.middleware = [report, generator.around('a')];
    app.use(async.end('end'));
    assert.equal(app.middleware.length, 3);
    return client(app).get('/').expect(200, '<a end a>');
  });

  describeRouters((createRouter) => {
    it('reaches into a router that is pushed there', () => {
      const app = create().use(report);
      const router = createRouter().get(
        '/',
        generator.around('a'),
        async.guard(),
        generator.end('secret'),
      );
      app.middleware.push(router.routes());
      return client(app).get('/').expect(401, '<a a>');
    });
  });
});
