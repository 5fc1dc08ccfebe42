'use strict';

const assert = require('node:assert/strict');
const { upgraded } = require('./support/app');
const { NEWEST, appWith, assertUpgrades, routerMajorOf } = require('./support/routing');

const on = (version, code, files) =>
  appWith({ 'koa-router': version }, `const Router = require('koa-router');\n${code}`, files);
const on5 = (code, options = '') =>
  on('5.4.2', `const router = Router(${options});\n${code}\napp.use(router.routes());`);
const stepsOf = ({ files }) =>
  (files['create-router.js'] ?? '').match(
    /(?<=^ +)\w+(?=\(router\))|trimPrefix(?=\(options\)\))/gm,
  ) ?? [];

const GUARD = `function* () { this.throw(401); }`;
const PARAMS = `function* () { this.body = this.params; }`;

describe('the recipe for koa-router', () => {
  describe('version 5', () => {
    it('adds new, and nothing else, to an app that rests on no old habit', async () => {
      const app = on(
        '5.4.2',
        `const router = Router({ prefix: '/api' }), other = require('koa-router')();
        router.use(step('first'));
        router.get('/', answer('home')).del('/users/:id', ${PARAMS});
        other.get('user', '/users/:id', ${PARAMS}).redirect('/old', '/api', 302);
        app.use(router.middleware()).use(other.routes());`,
      );
      const requests = ['/api', '/API/', 'DELETE /api/users/a+b%20c', '/users/1/', '/old', '/none'];
      const result = await assertUpgrades(app, requests);
      assert.deepEqual([routerMajorOf(result), stepsOf(result)], [NEWEST, []]);
      assert.match(result.files['app.js'], /new Router\(\{.*new \(require\('@koa\/router'\)\)\(\)/);
    });

    const cases = [
      [
        'a guard that is added after its routes',
        `router.get('/a', answer('a')).use(${GUARD});`,
        ['/a', '/b'],
        ['sortRoutes'],
      ],
      ['a guard for /', `router.use('/', ${GUARD}).get('/a/b', answer('a'));`, ['/a/b'], []],
      [
        'a guard that reads the parameters of the route',
        `router.use(function* (next) { this.assert(this.params.id !== 'root', 403); yield next; });
        router.get('/users/:id', answer('user'));`,
        ['/users/root', '/users/ann'],
        ['shareParams'],
      ],
      [
        'a fixed route that follows one with a parameter',
        `router.get('/users/:id', answer('show')).get('/users/new', answer('new'));`,
        ['/users/new', '/users/1'],
        ['sortRoutes'],
      ],
      [
        'several routes that match',
        `router.all('/a/*', step('all')).get('/a/:b', step('one'), answer('two'));`,
        ['/a/1', '/a/', '/a', 'POST /a/1'],
        [],
      ],
      [
        'the answers of allowedMethods()',
        `router.get('/a', answer('a')).put('/a', step('none')); app.use(router.allowedMethods());`,
        ['OPTIONS /a', 'POST /a', 'PUT /a', 'SEARCH /a', 'OPTIONS /b', 'HEAD /a'],
        ['answerOptions'],
      ],
      [
        'one param handler for two names',
        `function* check(id, next) { this.assert(id !== '0', 400); yield next; }
        router.param('a', check).param('b', check).get('/:a/:b', answer('both'));`,
        ['/1/0', '/0/1', '/1/1'],
        [],
      ],
      [
        'a nested router and its guard',
        `const admin = new Router(); admin.use(${GUARD}); admin.get('/users', answer('users'));
        router.get('/open', answer('open')).use('/admin', admin.routes());`,
        ['/admin/users', '/ADMIN/users', '/open'],
        [],
      ],
      [
        'a nested guard that also ran for the routes of its parent',
        `const inner = new Router(); inner.use(${GUARD}); inner.get('/a', answer('a'));
        router.use('/', inner.routes()).get('/b', answer('b'));`,
        ['/a', '/b'],
        ['nestFirst'],
      ],
      [
        'the URLs of named routes',
        `router.get('page', '/pages/:id/', function* () { this.body = router.url('page', 3); });
        router.get('home', '/home', answer('home')).redirect('/start', 'home');`,
        ['/pages/1', '/start'],
        [],
      ],
    ];
    for (const [title, code, requests, steps] of cases) {
      it(`keeps ${title}`, async () => {
        assert.deepEqual(stepsOf(await assertUpgrades(on5(code), requests)), steps);
      });
    }

    it('keeps a guard when the prefix is asked for in capitals', async () => {
      const app = on5(
        `router.use(${GUARD}).get('/users', answer('users'));`,
        `{ prefix: '/admin' }`,
      );
      const { answers } = await assertUpgrades(app, ['/ADMIN/users']);
      assert.equal(answers[0].status, 401);
    });

    for (const [path, said, major, urls] of [
      ['/a/', '/a', NEWEST, ['/a', '/a/', '/a//']],
      ['/a/:b?', NEWEST === 15 ? '/a{/:b}' : '/a/:b?', NEWEST, ['/a', '/a/1', '/a/1/2']],
      ['/a/*', NEWEST === 15 ? '/a/{*"0"}' : '/a/(.*)', NEWEST, ['/a', '/a/', '/a/1/2']],
      ['/a/:b([0-9]+)', '/a/:b([0-9]+)', 12, ['/a/1', '/a/b']],
      ['/a-:b+', '/a-:b+', 8, ['/a-1', '/a-']],
    ]) {
      it(`says ${path} in version ${major}`, async () => {
        const result = await assertUpgrades(on5(`router.get('${path}', ${PARAMS});`), urls);
        assert.equal(routerMajorOf(result), major);
        assert.ok(result.files['app.js'].includes(`router.get('${said}', `));
        if (major < NEWEST)
          assert.ok(result.differences[0].includes(`cannot say the path ${path}`));
      });
    }

    it('takes the release with the old syntax for a computed path', async () => {
      const code = `for (const path of ['/a/*', '/b/']) router.get(path, ${PARAMS});`;
      const app = on5(code, `{ prefix: ['', 'api', ''].join('/') }`);
      const result = await assertUpgrades(app, ['/api/a/1', '/api/b', '/api/a/']);
      assert.equal(routerMajorOf(result), 8);
      assert.match(result.differences[0], /goes to 8/);
    });

    it('looks at the paths of a router that the flow has lost', async () => {
      const code = `const router = Router();
        Reflect.apply(require('./routes'), null, [router]);
        app.use(router.routes());`;
      const routes = `module.exports = (router) => router.get('/a/', function* () { this.body = this.query; });`;
      await assertUpgrades(on('5.4.2', code, { 'routes.js': routes }), ['/a'], { unsafe: true });
    });

    it('keeps the old syntax for the routes in a file that does not parse', () => {
      const code = `const router = Router(); require('./routes')(router); app.use(router.routes());`;
      const routes = `module.exports = (router) => router.get('/a/*', show);`;
      const result = upgraded(on('5.4.2', code, { 'routes.js': `${routes} let a; let a;` }));
      assert.equal(routerMajorOf(result), 8);
      assert.match(result.differences[0], /cannot be read/);
    });

    it('stays with Node 18 if the app runs there', () => {
      const app = {
        ...on5(`router.get('/a', answer('a'));`),
        manifest: { engines: { node: '>=18' } },
      };
      const result = upgraded(app);
      assert.equal(routerMajorOf(result), 12);
      assert.match(result.differences[0], /needs Node 20/);
    });

    it('writes its module as the app is written', () => {
      const text = `import Router from "koa-router"\nexport default Router().allowedMethods()\n`;
      const app = { dependencies: { 'koa-router': '5.4.2' }, files: { 'src/routes.js': text } };
      const { files } = upgraded(app);
      assert.match(files['src/routes.js'], /^import Router from "\.\/create-router\.js"/);
      assert.match(files['src/create-router.js'], /^import Router from "@koa\/router"\n/);
    });
  });

  describe('before 5.2', () => {
    const ROUTES = `module.exports = (app) => {
      app.get('/users/:id', function* (next) { this.set('X-Id', this.params.id); yield next; })
        .get('/users/new', function* () { this.body = 'new'; });
      app.param('name', function* (name, next) { this.assert(name !== 'root', 403); yield next; });
      app.post('tag', '/tags/:name', function* () { this.body = app.url('tag', 'b'); });
      app.del(/^\\/files\\/(\\d+)$/, function* () { this.status = 202; });
      app.redirect('/old', '/users/1');
    };`;
    const REQUESTS = [
      '/users/new',
      'POST /tags/a',
      'POST /tags/root',
      'DELETE /files/1',
      '/old',
      '/none',
    ];
    const OTHER_METHODS = [
      'OPTIONS /users/1',
      'PUT /users/1',
      '/tags/a',
      'SEARCH /tags/a',
      'SEARCH /none',
    ];

    for (const version of ['3.8.0', '4.3.2']) {
      it(`moves the routes that ${version} adds to an app, also in other files`, async () => {
        const code = `app.use(Router(app));\nrequire('./routes')(app);\napp.use(step('last'));`;
        const app = on(version, code, { 'routes.js': ROUTES });
        const { files } = await assertUpgrades(app, [...REQUESTS, ...OTHER_METHODS]);
        assert.match(files['app.js'], /^app\.router = Router\(\);$/m);
        assert.match(files['routes.js'], /app\.router\.get\(.*\n +\.get\(/);
      });
    }

    it('keeps the 405 and 501 of version 3, and its array of parameters', async () => {
      const code = `const router = new Router();
        router.get(/^\\/a\\/(\\w+)\\/(\\w+)/, function* () { this.body = this.params.join(); });
        router.post('/b', answer('b'));
        app.use(router.middleware()).use(answer('last'));`;
      await assertUpgrades(on('3.8.0', code), [
        '/a/1/2',
        'HEAD /a/1/2',
        '/b',
        'HEAD /b',
        'PUT /b',
        '/c',
      ]);
    });

    for (const version of ['4.3.2', '5.1.2']) {
      it(`runs the middleware of ${version} first, and then only one route`, async () => {
        const code = `const router = new Router();
          router.get('/:a', step('first')).get('/b', answer('second'));
          router.use(function* (next) { this.set('X-A', this.params.a); yield next; });
          app.use(router.routes()).use(answer('last'));`;
        await assertUpgrades(on(version, code), ['/b', '/b/c']);
      });
    }

    it('refuses an app that reads ctx.route', () => {
      const code = `app.use(Router(app)); app.get('/', function* () { this.body = this.route.name; });`;
      const { refusals, manifest } = upgraded(on('4.3.2', code));
      assert.match(refusals[0], /does not set ctx\.route/);
      assert.equal(manifest.dependencies['koa-router'], '4.3.2');
    });
  });
});
