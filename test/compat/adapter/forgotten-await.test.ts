import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { promiseHooks } from 'node:v8';
import sinon from 'sinon';
import { compose } from '../../../compat';
import Koa from '../../../lib/application';
import { overHttp1, until } from '../../lib/reliability/site';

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
  'a chain that is left by a function that is still busy': () =>
    async function forgetful(ctx, next) {
      Promise.resolve().then(next);
      await sleep(20);
    },
  'a helper that listens late': () =>
    function forgetful(ctx, next) {
      (async (rest) => {
        await sleep(10);
        await rest;
      })(next());
    },
  'a chain with finally': () =>
    function forgetful(ctx, next) {
      Promise.resolve()
        .then(next)
        .finally(() => {});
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

  overHttp1('answers a client that waits on an async executor', async (site) => {
    // eslint-disable-next-line no-async-promise-executor
    const stuck = (ctx, next) => new Promise(async (resolve) => resolve(await next()));
    await site.serve(stuck, failsLater);
    assert.equal((await site.ask()).status, 500);
  });

  overHttp1('answers each of several clients that wait on one failure', async (site) => {
    let fail;
    let waiting = 0;
    const shared = new Promise((resolve, reject) => (fail = reject));
    await site.serve(
      (ctx, next) => new Promise((resolve) => void next().then(resolve)),
      () => (++waiting === 3 && fail(new Error('shared')), shared),
    );
    const answers = await Promise.all([site.ask(), site.ask(), site.ask()]);
    assert.deepEqual(
      answers.map(({ status }) => status),
      [500, 500, 500],
    );
  });

  /** Serves one request in a process of its own. `downstream` has an `error` to throw. */
  function inProcess(middleware: string, downstream: string, ...flags: string[]) {
    const script = `
      const Koa = require(${JSON.stringify(require.resolve('../../..'))});
      const sleep = require('node:timers/promises').setTimeout;
      const { emit } = process;
      const error = new Error('downstream');
      const app = new Koa().use(${middleware}).use(async () => { ${downstream} });
      app.on('error', () => console.log(process.emit === emit ? 'emitted' : 'patched'));
      const req = { method: 'GET', url: '/', headers: {} };
      app.callback()(req, new (require('http').ServerResponse)(req));`;
    return spawnSync(process.execPath, [...flags, '-e', script], { encoding: 'utf8' });
  }

  const OF_OTHERS = {
    'another reason': ['next().then(() => {})', "Promise.reject(new Error('other')); throw error"],
    'the same reason': ['next().catch(() => {})', 'Promise.reject(error); throw error'],
    'the reason that a handler was given': [
      'next().catch((e) => void Promise.reject(e))',
      'throw error',
    ],
  };
  for (const [reason, [body, downstream]] of Object.entries(OF_OTHERS)) {
    it(`leaves to Node a rejection with ${reason}`, () => {
      const { status, stderr } = inProcess(`(ctx, next) => void ${body}`, downstream);
      assert.equal(status, 1);
      assert.match(stderr, /^Error: (other|downstream)$/m);
      assert.doesNotMatch(stderr, /FORGOTTEN_AWAIT/);
    });
  }

  for (const [name, make] of Object.entries(FORGETFUL).slice(0, -2)) {
    it(`in ${name} is survived under --unhandled-rejections=strict`, () => {
      const middleware = String(make()).replace(/[(\w, ]+\.setTimeout\)?/, ' await sleep');
      const { status, stdout } = inProcess(
        middleware,
        'throw error',
        '--unhandled-rejections=strict',
      );
      assert.deepEqual([status, stdout], [0, 'emitted\n']);
    });
  }

  describe('when many requests fail at once', () => {
    async function failTogether(middleware) {
      const hooks = sinon.spy(promiseHooks, 'createHook');
      const outage = sleep(5).then(() => assert.fail('outage'));
      const app = new Koa({ env: 'production' }).use(middleware).use(() => outage);
      let errors = 0;
      app.on('error', () => errors++);
      const answers = Array.from({ length: 200 }, () => {
        const req = { method: 'GET', url: '/', headers: {} };
        return app.callback()(req, new ServerResponse(req));
      });
      await Promise.all([...answers, outage.catch(() => {})]);
      await sleep(5);
      return { hooks: hooks.callCount, errors };
    }

    const relay = (next) => next().catch(() => {});
    const WAITING = {
      'returns a chain': (ctx, next) => next().catch(() => {}),
      'hands next on': (ctx, next) => relay(next),
      'is bound': (async (ctx, next) => await relay(next)).bind(null),
      'waits for a promise of its own': (ctx, next) =>
        Promise.resolve()
          .then(next)
          .catch(() => {}),
    };
    for (const [name, middleware] of Object.entries(WAITING)) {
      it(`sets no hook for middleware that ${name}`, async () => {
        assert.deepEqual(await failTogether(middleware), { hooks: 0, errors: 0 });
      });
    }

    it('sets one hook for all that were forgotten, and reports each', async () => {
      const forgetful = (ctx, next) => void Promise.resolve().then(next);
      assert.deepEqual(await failTogether(forgetful), { hooks: 1, errors: 200 });
    });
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
    'catches in the background, and goes on waiting': (ctx, next) =>
      void (async () => {
        try {
          await next();
        } catch {
          await sleep(1);
        }
      })(),
    'chains now and awaits later': async (ctx, next) => {
      const rest = next().then(() => {});
      await sleep(20);
      await rest.catch(() => {});
    },
    'catches in the background, some microtasks late': (ctx, next) =>
      void (async () => {
        const rest = (async () => await next())();
        await sleep(5)
          .then(() => {})
          .then(() => {});
        await Promise.allSettled([rest]);
      })(),
    'catches a wrapped error in the background, and returns a promise': (ctx, next) => {
      const done = Promise.resolve();
      const step = async () => {
        await next().catch(() => assert.fail('wrapped'));
      };
      void (async () => {
        try {
          await step();
        } catch {
          return done;
        }
      })();
    },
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
