import assert from 'node:assert/strict';
import co from 'co';
import Koa1 from 'koa1';
import sinon from 'sinon';
import Koa from '../../../lib/application';
import { run, runOn } from '../run';

/** The same middleware in each style: it logs around `next`, and passes up what it gets. */
const STYLES = {
  'an async arrow': (name) => async (ctx, next) => {
    ctx.log.push(`>${name}`);
    try {
      return await next();
    } finally {
      ctx.log.push(`<${name}`);
    }
  },
  'a plain function that uses this': (name) =>
    function (ctx, next) {
      this.log.push(`>${name}`);
      return next().finally(() => this.log.push(`<${name}`));
    },
  'a generator': (name) =>
    function* (next) {
      this.log.push(`>${name}`);
      try {
        return yield next;
      } finally {
        this.log.push(`<${name}`);
      }
    },
  'a generator that takes ctx and delegates': (name) =>
    function* (next, ctx) {
      ctx.log.push(`>${name}`);
      try {
        return yield* next;
      } finally {
        ctx.log.push(`<${name}`);
      }
    },
  'a Koa 0 function': (name) =>
    function (next) {
      return function* () {
        return yield STYLES['a generator'](name).call(this, next);
      };
    },
  'an async function of next': (name) =>
    async function (next) {
      this.log.push(`>${name}`);
      try {
        return await next;
      } finally {
        this.log.push(`<${name}`);
      }
    },
};

describe('styles in one stack', () => {
  const log = ['>a', '>b', '<b', '<a'];
  for (const [outerName, outer] of Object.entries(STYLES)) {
    it(`${outerName} gets the value or the error of every other`, async () => {
      for (const inner of Object.values(STYLES)) {
        const error = new Error('failed');
        assert.deepEqual(await run(outer('a'), inner('b'), () => 7), { log, result: 7 });
        assert.deepEqual(await run(outer('a'), inner('b'), sinon.fake.throws(error)), {
          log,
          error,
        });
      }
    });
  }

  it('refuses a second next() in async middleware', async () => {
    const { error } = await run((ctx, next) => next().then(next));
    assert.equal(error.message, 'next() called multiple times');
  });

  it('gives async middleware a real promise from next()', async () => {
    const { result } = await run(
      (ctx, next) => next() instanceof Promise,
      function* () {},
    );
    assert.equal(result, true);
  });
});

describe("a generator's next, as on Koa 1", () => {
  function* downstream() {
    this.log.push('downstream');
    return yield Promise.resolve('value');
  }

  const USES = {
    *'in an array'(next) {
      return yield [next, Promise.resolve(2)];
    },
    *'in an object'(next) {
      return yield { next };
    },
    *'under co'(next) {
      return yield co(next);
    },
    *'handed to another middleware'(next) {
      return yield function* (inner) {
        return yield* inner;
      }.call(this, next);
    },
    *'yielded twice'(next) {
      return [yield next, yield next];
    },
    *'delegated to twice'(next) {
      return [yield* next, yield* next];
    },
    *'yielded after a wait'(next) {
      yield (done) => setImmediate(done);
      this.log.push('waited');
      return yield next;
    },
    *'never yielded'() {},
    *'beside a callback that only other callers pass'(_next, done) {
      this.log.push('ran');
      if (typeof done === 'function') done();
    },
    // eslint-disable-next-line @typescript-eslint/no-unused-vars
    *'read as the options that other callers pass'(options, _more) {
      this.log.push(options.verbose);
    },
    *'returned, not yielded'(next) {
      this.log.push(typeof next.next, typeof next.throw, typeof next.then);
      void (yield function* () {
        return next;
      });
    },
    *'followed by work that downstream queued'(next) {
      process.nextTick(() => this.log.push('tick'));
      void Promise.resolve().then(() => this.log.push('settled promise'));
      yield next;
      this.log.push('resumed');
    },
  };
  for (const [name, middleware] of Object.entries(USES)) {
    it(name, async () => {
      const expected = await runOn(Koa1(), [middleware, downstream]);
      assert.deepEqual(await run(middleware, downstream), expected);
    });
  }

  it('lets a forgotten yield finish before the response is written', async () => {
    function* forgetful() {
      process.nextTick(() => this.log.push(this.headerSent));
      void Promise.resolve().then(() => this.log.push(this.headerSent));
    }
    assert.deepEqual((await run(forgetful)).log, [false, false]);
  });
});

describe('app.experimental', () => {
  afterEach(() => sinon.restore());

  it('runs async functions of next, whatever it is called, as Koa 1 does', async () => {
    sinon.stub(console, 'error');
    const middleware = [
      async function (rest) {
        this.log.push('before');
        this.log.push(await rest);
      },
      function* (next) {
        return yield next;
      },
      async function () {
        return this.method;
      },
    ];
    const on = (App) => runOn(Object.assign(App(), { experimental: true }), middleware);
    assert.deepEqual((await on(Koa)).log, ['before', 'GET']);
    assert.deepEqual((await on(Koa1)).log, ['before', 'GET']);
  });

  it('leaves modern middleware modern', async () => {
    const app = Object.assign(new Koa(), { experimental: true });
    const { result } = await runOn(app, [
      (c, n) => n(),
      async function (ctx) {
        return ctx.method;
      },
    ]);
    assert.equal(result, 'GET');
  });
});

describe('app.middleware', () => {
  it('can be searched and filtered for the function that was registered', () => {
    const [first, second] = [function* () {}, async () => {}];
    const app = new Koa().use(first).use(second);
    assert.equal(
      app.middleware.findIndex((fn) => fn === second),
      1,
    );
    app.middleware = app.middleware.filter((fn) => fn !== first);
    assert.deepEqual([app.middleware.length, app.middleware.indexOf(second)], [1, 0]);
  });
});

describe('app.use refuses', () => {
  const REFUSED = {
    undefined: [undefined, 'KOEXIST_NOT_A_FUNCTION', /Got undefined/],
    'a router': [{ routes() {} }, 'KOEXIST_NOT_A_FUNCTION', /router\.routes\(\)/],
    'an async generator': [async function* feed() {}, 'KOEXIST_ASYNC_GENERATOR', /"feed".*\nUse/],
    'a spy on a half-converted generator': [
      sinon.spy(function* half(c, n) {
        yield n();
      }),
      'KOEXIST_HALF_CONVERTED',
      /"half" is declared as function\* \(c, n\)/,
    ],
    'a generator that destructures the context': [
      function* ({ request }) {
        return request;
      },
      'KOEXIST_HALF_CONVERTED',
      /function\* \(\{ … \}\)/,
    ],
    'a half-converted generator': [
      function* half(ctx, next) {
        yield next();
      },
      'KOEXIST_HALF_CONVERTED',
      /"half" is declared as function\* \(ctx, next\).*\nUse/,
    ],
  };
  for (const [name, [fn, code, message]] of Object.entries(REFUSED)) {
    it(name, () => {
      const app = new Koa();
      assert.throws(() => app.use(fn), { name: 'TypeError', code, message });
      assert.equal(app.middleware.length, 0);
    });
  }
});
