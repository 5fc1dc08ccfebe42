import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import sinon from 'sinon';
import { compose } from '../../compat';
import { overHttp1, until } from './site';

const failsLater = () => sleep(5).then(() => assert.fail('downstream'));
const failsAtOnce = () => assert.fail('downstream');

/** Each is made afresh, since a function is warned about only once. */
const FORGETFUL = {
  'an async function': () =>
    async function forgetful(ctx, next) {
      next();
    },
  'a plain function': () =>
    function forgetful(ctx, proceed) {
      proceed();
    },
  'a then with no catch': () =>
    function forgetful(ctx, next) {
      next().then(() => {});
    },
  'a function that is still busy': () =>
    async function forgetful(ctx, next) {
      next();
      await sleep(20);
    },
  'a callback': () =>
    function forgetful(ctx, next) {
      setImmediate(async () => await next());
    },
  'a chain that is not returned': () =>
    function forgetful(ctx, next) {
      Promise.resolve().then(() => next());
    },
  'a call of other middleware': () =>
    async function forgetful(ctx, next) {
      (async (proceed) => await proceed())(next);
    },
  'a function with a URL among its parameters': () =>
    function forgetful(ctx, proceed, url = 'http://shop.test') {
      ctx.state.url = url;
      proceed();
    },
  'a bound function': () =>
    Object.assign(((ctx, next) => void next()).bind(null), { _name: 'forgetful' }),
  'a function inside compose()': () => compose([FORGETFUL['an async function']()]),
};

describe('a forgotten await next()', () => {
  let warn;
  beforeEach(() => (warn = sinon.stub(process, 'emitWarning')));
  afterEach(() => sinon.restore());

  for (const [name, make] of Object.entries(FORGETFUL)) {
    for (const downstream of [failsLater, failsAtOnce]) {
      overHttp1(`in ${name} is reported when what follows ${downstream.name}`, async (site) => {
        warn.resetHistory();
        await site.serve(make(), downstream);
        assert.ok((await site.ask()).complete && (await site.ask()).complete);
        await until(() => site.errors.length >= 2);
        assert.deepEqual(
          site.errors.map(({ message }) => message),
          ['downstream', 'downstream'],
        );
        sinon.assert.calledOnceWithExactly(warn, sinon.match('"forgetful"'), {
          code: 'KOEXIST_FORGOTTEN_AWAIT',
        });
      });
    }
  }

  overHttp1('is emitted with no warning in production', async (site) => {
    site.app.env = 'production';
    await site.serve(FORGETFUL['an async function'](), failsLater);
    await site.ask();
    await until(() => site.errors.length === 1);
    sinon.assert.notCalled(warn);
  });

  overHttp1('answers a client whose middleware would wait for ever', async (site) => {
    await site.serve((ctx, next) => new Promise((resolve) => next().then(resolve)), failsLater);
    assert.equal((await site.ask()).status, 500);
  });

  it('leaves an unrelated rejection of the same moment to Node', () => {
    const script = `
      const Koa = require(${JSON.stringify(require.resolve('../..'))});
      const app = new Koa().use((ctx, next) => void next().then(() => {})).use(() => {
        Promise.reject(new Error('unrelated'));
        throw new Error('downstream');
      });
      app.callback()({ url: '/', headers: {} }, { setHeader() {}, end() {} });`;
    const { status, stderr } = spawnSync(process.execPath, ['-e', script], { encoding: 'utf8' });
    assert.equal(status, 1);
    assert.match(stderr, /^Error: unrelated$/m);
  });

  const CAREFUL = {
    'awaits later': async (ctx, next) => {
      const downstream = next();
      await sleep(20);
      await downstream.catch(() => {});
    },
    'catches in the background': (ctx, next) =>
      void (async () => {
        try {
          await next();
        } catch {
          ctx.state.failed = true;
        }
      })(),
    'catches by itself': (ctx, next) => void next().catch(() => {}),
    'races it': (ctx, next) => Promise.race([next(), sleep(0)]).catch(() => {}),
  };
  for (const [name, middleware] of Object.entries(CAREFUL)) {
    overHttp1(`is not seen in middleware that ${name}`, async (site) => {
      await site.serve(middleware, failsLater);
      assert.equal((await site.ask()).status, 404);
      await sleep(20);
      assert.deepEqual([site.errors, warn.callCount], [[], 0]);
    });
  }
});
