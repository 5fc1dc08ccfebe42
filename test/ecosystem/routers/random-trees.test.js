'use strict';

// Builds the same random tree of routers twice: on stock Koa in the router's own style, and on
// koexist. The same handlers must run, in the same order.

const assert = require('node:assert/strict');
const fc = require('fast-check');
const sinon = require('sinon');

const { inject } = require('../../../lib/testing');
const { koa1, koa3, koexist } = require('../support/hosts');
const { describePackage } = require('../support/needs');

const RELEASES = [5, 7, 8, 9, 10, 11, 12, 13, 14].map((major) => `koa-router${major}`);
const ROUTER_COUNT = 3;

/** `act` notes the call, and says whether to go on. */
const STYLES = {
  generator: {
    handler: (act) =>
      function* (next) {
        if (act(this)) yield next;
      },
    param: (act) =>
      function* (value, next) {
        if (act(this, value)) yield next;
      },
  },
  async: {
    handler: (act) => async (ctx, next) => {
      if (act(ctx)) await next();
    },
    param: (act) => async (value, ctx, next) => {
      if (act(ctx, value)) await next();
    },
  },
  plain: {
    handler: (act) => (a, b) => act(a) && b(),
    param: (act) => (value, a, b) => act(a, value) && b(),
  },
};
const DISGUISES = {
  none: (fn) => fn,
  spy: (fn) => sinon.spy(fn),
  fake: (fn) => sinon.fake(fn),
  wrapper: (fn) =>
    function (...args) {
      return fn.apply(this, args);
    },
};

const oneOf = (values) => fc.constantFrom(...values);
const router = fc.nat(ROUTER_COUNT - 1);
const path = oneOf(['/a', '/b', '/:id', '/:key', '/a/:id']);
const handler = fc.record({
  goesOn: oneOf([true, true, true, false]),
  style: oneOf(Object.keys(STYLES)),
  disguise: oneOf(Object.keys(DISGUISES)),
});
const step = (kind, fields) => fc.record({ kind: fc.constant(kind), router, ...fields });

const route = step('route', { path, handlers: fc.array(handler, { minLength: 1, maxLength: 2 }) });
const nest = step('nest', { child: router, path: fc.option(path) });
const param = step('param', { name: oneOf(['id', 'key']), handler });
const steps = (maxLength) =>
  fc.array(
    fc.oneof(
      { arbitrary: route, weight: 4 },
      { arbitrary: nest, weight: 4 },
      { arbitrary: param, weight: 4 },
      { arbitrary: step('use', { path: fc.option(path), handler }), weight: 2 },
      { arbitrary: step('prefix', { path }), weight: 1 },
    ),
    { maxLength, size: 'max' },
  );
const tree = fc.record({
  early: steps(16),
  late: steps(4),
  hidden: fc.array(fc.boolean(), { minLength: ROUTER_COUNT, maxLength: ROUTER_COUNT }),
});

/** The handlers that ran for each request to the tree, and any that ran outside a request. */
async function observe(release, host, { early, late, hidden }, styleOf) {
  const Router = require(release);
  const routers = Array.from({ length: ROUTER_COUNT }, () => new Router());
  const log = [];
  let count = 0;

  const make = (role, spec) => {
    const name = `${role}${count++}`;
    const { style, disguise } = styleOf(spec);
    const act = (ctx, value) => log.push(`${name} ${value} ${ctx.path}`) && spec.goesOn;
    return DISGUISES[disguise](STYLES[style][role](act));
  };
  const apply = ({ kind, router: index, path, ...rest }) => {
    const on = routers[index];
    const at = path ? [path] : [];
    if (kind === 'route') on.get(path, ...rest.handlers.map((spec) => make('handler', spec)));
    if (kind === 'use') on.use(...at, make('handler', rest.handler));
    if (kind === 'param') on.param(rest.name, make('param', rest.handler));
    if (kind === 'prefix') on.prefix(path);
    if (kind === 'nest' && rest.child > index) on.use(...at, routers[rest.child].routes());
  };
  const askAll = async () => {
    const paths = routers.flatMap(({ stack }) => stack.map((layer) => String(layer.path)));
    const urls = paths.map((each) => each.replace(/[({].*/, '').replaceAll(':', '') || '/');
    for (const url of new Set(urls)) log.push(`${url} ${(await inject(app, { url })).status}`);
  };

  const app = host.create();
  const compose = require(release === 'koa-router5' ? 'koa-compose2' : 'koa-compose');
  early.forEach(apply);
  routers.forEach((each, at) => app.use(hidden[at] ? compose([each.routes()]) : each.routes()));
  await askAll();
  late.forEach(apply);
  await askAll();
  return log;
}

describe('random trees of routers', () => {
  for (const release of [...RELEASES, '@koa/router']) {
    describePackage(release, () => {
      const [stock, style] = release === 'koa-router5' ? [koa1, 'generator'] : [koa3, 'async'];
      const ownStyle = () => ({ style, disguise: 'none' });

      const runsAsOnStock = (styleOf) => async () => {
        let calls = 0;
        const property = fc.asyncProperty(tree, async (spec) => {
          const expected = await observe(release, stock, spec, ownStyle);
          assert.deepEqual(await observe(release, koexist, spec, styleOf), expected);
          calls += expected.filter((line) => line.startsWith('param')).length;
        });
        await fc.assert(property, { seed: 11, numRuns: Number(process.env.FUZZ_RUNS ?? 60) });
        assert.ok(calls > 0, 'No param handler ever ran');
      };

      it("run what stock Koa runs, in the router's own style", runsAsOnStock(ownStyle));
      it(
        'run the same with each handler in a random style',
        runsAsOnStock((spec) => spec),
      );
    });
  }

  for (const release of RELEASES.slice(2)) {
    describePackage(release, () => {
      it('keep the param guard of each parent of a shared router', async () => {
        const Router = require(release);
        const files = new Router().get('/files', (ctx) => (ctx.body = 'secret'));
        const open = new Router().param('id', (id, ctx, next) => next());
        open.use('/public', files.routes());
        const users = new Router()
          .param('id', (id, ctx, next) => (id && id !== 'me' ? ctx.throw(403) : next()))
          .use('/users/:id', files.routes());
        const app = koexist.create().use(open.routes()).use(users.routes());
        assert.equal((await inject(app, { url: '/users/bob/files' })).status, 403);
      });
    });
  }
});
