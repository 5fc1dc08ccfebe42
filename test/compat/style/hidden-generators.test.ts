import assert from 'node:assert/strict';
import sinon from 'sinon';
import supertest from 'supertest';
import ts from 'typescript';
import { legacy, modern } from '../../../compat';
import Koa from '../../../lib/application';
import { run } from '../run';

function* original(next) {
  this.log.push('before');
  return `${yield next}, after`;
}
const last = () => 'last';
const RAN = { log: ['before'], result: 'last, after' };

function compiledToES5() {
  const source =
    "exports.fn = function* (n) { this.log.push('before'); return (yield n) + ', after' }";
  const compilerOptions = { target: 'es5', ignoreDeprecations: '6.0' };
  const exports = {};
  new Function('exports', ts.transpileModule(source, { compilerOptions }).outputText)(exports);
  return exports.fn;
}

const traced = (fn) =>
  function (...args) {
    return fn.apply(this, args);
  };

/** An app whose answer is what its stack resolves to. */
function clientOf(...middleware) {
  const app = new Koa().use(async (ctx, next) => void (ctx.body = String(await next())));
  app.context.log = [];
  for (const fn of middleware) app.use(fn);
  return async () => (await supertest(app.callback()).get('/')).text;
}

describe('a hidden generator', () => {
  const HIDDEN = {
    'compiled by TypeScript': compiledToES5,
    'behind a tracing wrapper': () => traced(original),
    'behind two': () => traced(traced(original)),
    'behind a proxy': () => new Proxy(original, {}),
    'behind an async wrapper, in legacy()': () =>
      legacy(async function (...args) {
        return original.apply(this, args);
      }),
    'behind an async function of next': () =>
      async function (next) {
        return original.call(this, next);
      },
    'in sinon.fake': () => sinon.fake(original),
  };
  for (const [name, make] of Object.entries(HIDDEN)) {
    it(`runs when it is ${name}`, async () => {
      assert.deepEqual(await run(make(), last), RAN);
    });
  }

  it('runs when it is bound, with the context as its second argument', async () => {
    function* method(next, ctx) {
      return [this.name, ctx.method, yield next];
    }
    const { result } = await run(method.bind({ name: 'bound' }), last);
    assert.deepEqual(result, ['bound', 'GET', 'last']);
  });

  it('costs one extra call, once, whose generator is never started', async () => {
    let calls = 0;
    let starts = 0;
    function* counted(next) {
      starts++;
      return yield next;
    }
    const ask = clientOf(function () {
      calls++;
      // eslint-disable-next-line prefer-rest-params
      return counted.apply(this, arguments);
    }, last);
    assert.deepEqual([await ask(), await ask(), calls, starts], ['last', 'last', 3, 2]);
  });

  it('costs no extra call in legacy()', async () => {
    const wrapper = sinon.spy(traced(original));
    assert.deepEqual(await run(legacy(wrapper), last), RAN);
    sinon.assert.calledOnce(wrapper);
  });

  const DOUBLES = {
    'sinon.spy(gen)': () => sinon.spy(original),
    'a spied method': () => sinon.spy({ original }, 'original'),
    'stub.callsFake(gen)': () => sinon.stub().callsFake(original),
    'stub.callThrough()': () => sinon.stub({ original }, 'original').callThrough(),
  };
  for (const [name, make] of Object.entries(DOUBLES)) {
    it(`is called once a request in ${name}`, async () => {
      const double = make();
      const ask = clientOf(double, last);
      assert.deepEqual([await ask(), await ask()], [RAN.result, RAN.result]);
      sinon.assert.calledTwice(double);
    });
  }

  it('is called once a request in a stub that changes its style', async () => {
    const stub = sinon.stub({ original }, 'original');
    const ask = clientOf(stub, last);
    const answers = [];
    for (const change of [
      () => stub.callThrough(),
      () => stub.callsFake(async (ctx, next) => `${await next()}, async`),
      () => stub.callsFake(original),
      () => stub.onCall(3).resolves('canned'),
    ]) {
      change();
      answers.push(await ask());
    }
    assert.deepEqual(answers, [RAN.result, 'last, async', RAN.result, 'canned']);
    sinon.assert.callCount(stub, 4);
  });

  it('fails the request when a container hands it back unstarted', async () => {
    const { error } = await run(async function dispatch(ctx, next) {
      return original.call(ctx, next);
    });
    assert.equal(error.code, 'KOEXIST_DROPPED_GENERATOR');
    assert.match(error.message, /"dispatch"[^]*legacy\(fn\)/);
  });

  it('is not confused with an iterator that is the body', async () => {
    const { error } = await run((ctx) => (ctx.body = original()));
    assert.equal(error, undefined);
  });
});

describe('modern()', () => {
  it('overrides what the name of a parameter suggests', async () => {
    assert.equal((await run(modern((next) => next.method))).result, 'GET');
  });
});
