'use strict';

const assert = require('node:assert/strict');
const { inspect } = require('node:util');
const fc = require('fast-check');
const sinon = require('sinon');

const Koa = require('../../../lib/application.ts');
const { inject } = require('../../../lib/testing');
const { describePackage } = require('../support/needs');

const RELEASES = [5.3, 5, 7, 8, 9, 10, 11, 12, 13, 14].map((major) => `koa-router${major}`);
const SEGMENTS = ['a', 'A', 'ab', 'b', 'a.b', '%61', 'é', 'k', '1'];
const PATTERNS = [':id', ':id', ':id?', ':id(\\d+)', ':id.:type', 'a-:id', '(.*)', '*rest', '{a}'];

const pathOf = (parts, maxLength) =>
  fc
    .tuple(fc.array(fc.constantFrom(...parts), { maxLength }), fc.constantFrom('', '', '/'))
    .map(([segments, end]) => segments.map((segment) => `/${segment}`).join('') + end || '/');
const URL = pathOf([...SEGMENTS, 'a', 'b', '', 'a-1', 'a#', '\u212a', 'a\n'], 4);
const PATH = pathOf([...SEGMENTS, ...SEGMENTS, ...PATTERNS], 3);
const REGEXP = fc.constantFrom(/^\/a\/(\d+)/, /b$/, /^\/a|\/b/, /^\/AB?/i, /^\/k/iu, /^\/a/m);
const OPTIONS = fc.record(
  { sensitive: fc.boolean(), strict: fc.boolean(), prefix: pathOf(SEGMENTS, 1) },
  { requiredKeys: [] },
);

const handler = () =>
  function* () {
    this.body = 'found';
  };
const passOn = () =>
  function* (next) {
    yield next;
  };
const refuse = () =>
  function* () {
    this.status = 401;
  };
const at = ({ stack }, number) => number % stack.length;
const step = (name, argument, act) => argument.map((value) => ({ name, value, act }));

const ADDITION = fc.oneof(
  step('get', PATH, ({ router }, path) => router.get(path, handler())),
  step('post', PATH, ({ router }, path) => router.post(path, handler())),
  step(
    'all',
    fc.oneof(REGEXP, fc.array(PATH, { minLength: 1, maxLength: 2 })),
    ({ router }, path) => router.all(path, handler()),
  ),
  step('use', fc.array(PATH, { maxLength: 1 }), ({ router }, path) =>
    router.use(...path, passOn()),
  ),
);
const CHANGE = fc.oneof(
  ADDITION,
  step('prefix', PATH, ({ router }, path) => router.prefix(path)),
  step('nest', PATH, ({ router, other }, path) => router.use(path, other.routes())),
  step('prefix the nested', PATH, ({ other }, path) => other.prefix(path)),
  step('remove', fc.nat(), ({ router }, number) => router.stack.splice(at(router, number), 1)),
  step(
    'replace',
    fc.nat(),
    ({ router, held, other }, number) => (held[at(router, number)] = other.stack[0]),
  ),
  step('pop and push', fc.nat(), ({ held, other }) => held.pop() && held.push(other.stack[1])),
  step('empty and refill', fc.nat(), ({ held, other }, number) => {
    const routes = [...held];
    routes[number % routes.length] = other.stack[0];
    held.length = 0;
    held.push(...routes);
  }),
  step('reverse', fc.nat(), ({ held }) => held.reverse()),
  step('filter', fc.nat(), ({ router }) => (router.stack = router.stack.slice(1))),
  step(
    'regexp',
    fc.tuple(fc.nat(), REGEXP),
    ({ router }, [number, regexp]) => (router.stack[at(router, number)].regexp = regexp),
  ),
  step(
    'match',
    fc.nat(),
    ({ router }, number) => (router.stack[at(router, number)].match = () => true),
  ),
);

for (const release of [...RELEASES, '@koa/router']) {
  describePackage(release, () => {
    const create = (options) => new (require(release))(options);
    function table(size = 40) {
      const router = create({ prefix: '/api' });
      for (let number = 0; number < size; number++)
        router.get(`/:lang/kind${number}/:id`, handler());
      return router;
    }
    const served = (middleware) => new Koa().use(middleware);

    /** How many routes a request tries. */
    async function tried(app, url = '/api/en/kind7/1') {
      const { test } = RegExp.prototype;
      let count = 0;
      RegExp.prototype.test = function (text) {
        if (this.source.includes('kind')) count++;
        return test.call(this, text);
      };
      const { status } = await inject(app, { url }).finally(() => (RegExp.prototype.test = test));
      assert.equal(status, 200);
      return count;
    }

    afterEach(() => {
      sinon.restore();
      delete process.env.KOEXIST_ROUTE_INDEX;
    });

    it('matches what trying each route would, on random tables that change', () => {
      function isSame(options, padding, additions, changes, urls) {
        const [router, other] = [create(options), table(2)];
        for (const segment of SEGMENTS.slice(0, 6)) router.get(`/${segment}/:id`, handler());
        for (let number = 0; number < padding; number++) router.get(`/p${number}`, handler());
        const scene = { router, other, held: router.stack };
        const apply = ({ act, value }) => {
          try {
            act(scene, value);
          } catch {
            // Each release refuses some of these paths.
          }
        };
        additions.forEach(apply);
        served(router.routes());

        for (const change of [...changes, undefined]) {
          for (const url of [...urls, '/api/en/kind0/1', '/api/en/kind1/1']) {
            const { path, pathAndMethod } = router.match(url, 'GET');
            const expected = router.stack.filter((route) => route.match(url));
            const runs = ({ methods }) => methods.length === 0 || methods.includes('GET');
            const places = (routes) => routes.map((route) => router.stack.indexOf(route));
            assert.deepEqual(
              [path, pathAndMethod].map(places),
              [expected, expected.filter(runs)].map(places),
              url,
            );
          }
          if (change) apply(change);
        }
      }
      const urls = fc.array(URL, { minLength: 40, maxLength: 40 });
      const tables = [
        OPTIONS,
        // A long list is watched in another way than a short one.
        fc.constantFrom(0, 0, 130),
        fc.array(ADDITION, { maxLength: 12 }),
        fc.array(CHANGE, { maxLength: 4 }),
      ];
      const numRuns = Number(process.env.FUZZ_RUNS ?? 60);
      fc.assert(fc.property(...tables, urls, isSame), { seed: 17, numRuns });
    });

    it('tries only the routes that may match, and again so after a change', async () => {
      const router = table();
      const app = served(router.routes());
      assert.equal(await tried(app), 1);
      router.get('/late', handler());
      assert.equal((await inject(app, { url: '/api/late' })).text, 'found');
      assert.equal(await tried(app), 1);
    });

    for (const size of [40, 200]) {
      it(`sees a list of ${size} that is emptied, and filled with one other route`, async () => {
        const router = table(size);
        const app = served(router.routes());
        await tried(app);
        const [guard] = create().get('/api/en/kind7/1', refuse()).stack;
        const routes = [guard, ...router.stack.slice(1)];
        router.stack.length = 0;
        router.stack.push(...routes);
        assert.equal((await inject(app, { url: '/api/en/kind7/1' })).status, 401);
      });
    }

    it('still tells allowedMethods of the routes for other methods', async () => {
      const router = table();
      const app = served(router.routes()).use(router.allowedMethods());
      const { status, headers } = await inject(app, { method: 'POST', url: '/API/en/kind7/1/' });
      assert.deepEqual([status, headers.allow], [405, 'HEAD, GET']);
    });

    it('tries every route once match is replaced, on the class of either', async () => {
      const router = table();
      const app = served(router.routes());
      await tried(app);
      for (const holder of [router.stack[0], router].map(Object.getPrototypeOf)) {
        const { match } = holder;
        sinon.stub(holder, 'match').callsFake(function (path, method) {
          return match.call(this, path.replace('old', 'kind7'), method);
        });
        assert.equal(router.match('/api/en/old/1', 'GET').path.length, 1);
        sinon.restore();
      }
    });

    it('is off with KOEXIST_ROUTE_INDEX=off, and refuses another word', async () => {
      process.env.KOEXIST_ROUTE_INDEX = 'off';
      assert.equal(await tried(served(table().routes())), 40);
      process.env.KOEXIST_ROUTE_INDEX = 'no';
      assert.throws(() => served(table().routes()).callback(), /"no"\. Set it to on or off/);
    });

    it('shows its routes to console.log as before', async () => {
      const router = table(200);
      await tried(served(router.routes()));
      assert.match(inspect(router.stack), /path: '\/api\/:lang\/kind39\/:id'/);
    });

    it('finds a router inside a mount by its first request', async () => {
      const mount = require(release.includes('5') ? 'koa-mount1' : 'koa-mount');
      const app = served(mount('/in', table().routes()));
      await tried(app, '/in/api/en/kind7/1');
      assert.equal(await tried(app, '/in/api/en/kind8/1'), 1);
    });
  });
}
