'use strict';

const assert = require('node:assert/strict');

const { convert } = require('../../../compat');
const { client, describeOn, errorsOf, koexist, koexist3, stack } = require('../support/hosts');
const { describeRouters } = require('../support/routers');
const { STYLES, itInEveryPair, itInEveryStyle, report } = require('../support/styles');

const { generator, async } = STYLES;

describeOn([koexist, koexist3], 'route handlers', (create) => {
  describeRouters((createRouter) => {
    const serve = (router, ...after) => client(create(), report, router.routes(), ...after);

    itInEveryPair('run in order, around what follows the router', (first, second) => {
      const router = createRouter().get('/', first.around('a'), second.around('b'));
      return serve(router, first.end('end')).get('/').expect(200, '<a <b end b> a>');
    });

    itInEveryPair('run under router.use', async (first, second) => {
      const router = createRouter().use(first.around('all')).use('/in', second.around('in'));
      const api = serve(router.get('/in', first.end('end')).get('/out', second.end('end')));
      await api.get('/in').expect(200, '<all <in end in> all>');
      await api.get('/out').expect(200, '<all end all>');
    });

    itInEveryStyle('run after convert() or convert.back()', (style) => {
      const handlers = [convert(style.around('a')), convert.back(style.end('end'))];
      return serve(createRouter().get('/', ...handlers))
        .get('/')
        .expect(200, '<a end a>');
    });

    itInEveryPair('stop at a guard', async (first, second) => {
      const api = serve(createRouter().get('/', first.guard(), second.end('secret')));
      await api.get('/').expect(401, '');
      await api.get('/?key=1').expect(200, 'secret');
    });

    itInEveryStyle('stop at a guard under router.use, with what follows the router', (style) => {
      const router = createRouter().use(style.guard()).get('/', generator.around('route'));
      return serve(router, async.end('secret')).get('/').expect(401, '');
    });

    itInEveryPair('run in nested routers', (first, second) => {
      const inner = createRouter().get('/c', first.around('c'), second.end('end'));
      const middle = createRouter().use('/b', inner.routes());
      const outer = createRouter().use(second.around('a')).use('/a', middle.routes());
      return serve(outer).get('/a/b/c').expect(200, '<a <c end c> a>');
    });

    itInEveryStyle('run when they are added after the first request', async (style) => {
      const router = createRouter();
      const api = serve(router);
      await api.get('/late').expect(404);
      router.get('/late', style.guard(), style.end('late'));
      router.use('/nested', createRouter().get('/late', style.end('nested')).routes());
      await api.get('/late').expect(401, '');
      await api.get('/late?key=1').expect(200, 'late');
      await api.get('/nested/late').expect(200, 'nested');
    });

    itInEveryStyle('leave names, redirects and allowedMethods working', async (style) => {
      const router = createRouter().get('user', '/users/:id', style.end('user'));
      router.get('home', '/home', style.end('home')).redirect('/', 'home');
      const api = serve(router, router.allowedMethods());
      await api.get(router.url('user', { id: 7 })).expect(200, 'user');
      await api.get('/').expect(301).expect('Location', '/home');
      await api.post('/users/7').expect(405).expect('Allow', 'HEAD, GET');
      await api.purge('/users/7').expect(501);
    });

    it('get the context as this and as an argument', () => {
      const router = createRouter().get(
        '/:id',
        function* (next, ctx) {
          this.body = [ctx === this, ctx.params.id];
          yield next;
        },
        async function (ctx) {
          ctx.body = [...ctx.body, ctx === this];
        },
      );
      return client(create(), router.routes()).get('/7').expect(200, [true, '7', true]);
    });

    it('pass values and errors up through both styles', async () => {
      const router = createRouter().get(
        '/',
        async (ctx, next) => {
          ctx.body = await next().catch((error) => `caught ${error.message}`);
        },
        function* (next) {
          try {
            return `${yield next} b`;
          } catch (error) {
            throw new Error(`${error.message} b`, { cause: error });
          }
        },
        async (ctx) => (ctx.query.fail ? ctx.throw(400, 'error') : 'value'),
      );
      const api = client(create(), router.routes());
      await api.get('/').expect(200, 'value b');
      await api.get('/?fail=1').expect(200, 'caught error b');
    });

    it('keep their names, for tools that list routes', () => {
      const router = createRouter().get(
        '/',
        function* show() {},
        async function list(ctx) {
          ctx.body = [];
        },
      );
      stack(create(), router.routes());
      assert.deepEqual(
        router.stack[0].stack.map((fn) => fn.name),
        ['show', 'list'],
      );
    });

    it('are refused by app.use when no style fits', () => {
      const use = (handler) => () => create().use(createRouter().get('/', handler).routes());
      assert.throws(
        use(async function* feed() {}),
        { code: 'KOEXIST_ASYNC_GENERATOR', message: /"feed"/ },
      );
      assert.throws(
        use(function* half(ctx, next) {
          yield next();
        }),
        { code: 'KOEXIST_HALF_CONVERTED', message: /"half"/ },
      );
    });

    it('fail their own route alone when one that no style fits is added later', async () => {
      const router = createRouter().get('/good', async.end('good'));
      const app = create();
      const errors = errorsOf(app);
      const api = client(app, report, router.routes());
      router.get('/bad', async function* feed() {});
      await api.get('/bad').expect(500);
      await api.get('/good').expect(200, 'good');
      assert.deepEqual(
        errors.map((error) => error.code),
        ['KOEXIST_ASYNC_GENERATOR'],
      );
    });

    it('serve two apps from one router', async () => {
      const router = createRouter().get('/', generator.around('a'), async.end('end'));
      for (const api of [serve(router), serve(router)]) await api.get('/').expect(200, '<a end a>');
    });
  });
});
