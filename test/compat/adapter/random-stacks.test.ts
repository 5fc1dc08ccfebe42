import assert from 'node:assert/strict';
import fc from 'fast-check';
import Koa1 from 'koa1';
import sinon from 'sinon';
import { compose, convert, legacy, toPromise } from '../../../compat';
import Koa from '../../../lib/application';
import { runOn } from '../run';

// A plan describes a stack. Built from generators alone, it runs on Koa 1, which is the judge.

const composeOnKoa1 = require(require.resolve('koa-compose', { paths: [require.resolve('koa1')] }));

const settle = (fails, id) => (fails ? Promise.reject(new Error(id)) : Promise.resolve(id));
const WAITS = {
  promise: settle,
  thunk: (fails, id) => (done) => setImmediate(done, fails && new Error(id), id),
  syncThunk: (fails, id) => (done) => done(fails && new Error(id), id),
  generator: (fails, id) =>
    function* () {
      this.log.push(`inside ${id}`);
      return yield settle(fails, id);
    },
  array: (fails, id) => [WAITS.generator(false, id), WAITS.thunk(fails, id)],
  object: (fails, id) => ({ id, value: settle(fails, id) }),
  invalid: (fails, id) => (fails ? id : []),
};

const rarely = fc.nat(5).map((number) => number === 5);
const wait = fc.option(fc.tuple(fc.constantFrom(...Object.keys(WAITS)), rarely), { freq: 2 });

function asGenerator(plan, id, delegates = false) {
  return function* (next) {
    const { before, after, stops, throws, catches } = plan;
    this.log.push(`enter ${id}`);
    try {
      if (before) this.log.push(yield WAITS[before[0]](before[1], id));
      if (stops) return `stopped at ${id}`;
      const value = delegates ? yield* next : yield next;
      if (after) this.log.push(yield WAITS[after[0]](after[1], id));
      if (throws) throw new Error(id);
      return [id, value];
    } catch (error) {
      if (!catches) throw error;
      return `${id} caught ${error.message}`;
    } finally {
      this.log.push(`leave ${id}`);
    }
  };
}

function asAsync(plan, id) {
  return async (ctx, next) => {
    const { before, after, stops, throws, catches } = plan;
    ctx.log.push(`enter ${id}`);
    try {
      if (before) ctx.log.push(await toPromise(WAITS[before[0]](before[1], id), ctx));
      if (stops) return `stopped at ${id}`;
      const value = await next();
      if (after) ctx.log.push(await toPromise(WAITS[after[0]](after[1], id), ctx));
      if (throws) throw new Error(id);
      return [id, value];
    } catch (error) {
      if (!catches) throw error;
      return `${id} caught ${error.message}`;
    } finally {
      ctx.log.push(`leave ${id}`);
    }
  };
}

const wrapped = (fn) =>
  function (...args) {
    return fn.apply(this, args);
  };

const STYLES = {
  generator: asGenerator,
  delegating: (...args) => asGenerator(...args, true),
  async: asAsync,
  koa0: (...args) =>
    function (next) {
      return function* () {
        return yield* asGenerator(...args).call(this, next);
      };
    },
  spiedGenerator: (...args) => sinon.spy(asGenerator(...args)),
  stubbedAsync: (...args) => sinon.stub().callsFake(asAsync(...args)),
  wrappedGenerator: (...args) => wrapped(asGenerator(...args)),
  wrappedAsync: (...args) => wrapped(asAsync(...args)),
  declared: (...args) => legacy(wrapped(asGenerator(...args))),
  converted: (...args) => convert(asGenerator(...args)),
  convertedBack: (...args) => convert.back(asAsync(...args)),
};

const layer = fc.record({
  style: fc.constantFrom(...Object.keys(STYLES)),
  before: wait,
  after: wait,
  stops: rarely,
  throws: rarely,
  catches: rarely,
});
const nest = (item) => fc.array(fc.oneof(layer, layer, item), { maxLength: 4 });
const plans = nest(nest(nest(layer)));

function build(plan, join, make, at = 'layer') {
  return plan.map((item, index) =>
    Array.isArray(item)
      ? join(build(item, join, make, `${at}.${index}`))
      : make(item, `${at}.${index}`),
  );
}

describe('a random stack of mixed styles', () => {
  it('does what the same stack of generators does on Koa 1, in the same order', async () => {
    const property = fc.asyncProperty(plans, async (plan) => {
      const onKoa1 = build(plan, composeOnKoa1, asGenerator);
      const mixed = build(plan, compose, (item, id) => STYLES[item.style](item, id));
      assert.deepEqual(await runOn(new Koa(), mixed), await runOn(Koa1(), onKoa1));
    });
    await fc.assert(property, { seed: 31, numRuns: Number(process.env.FUZZ_RUNS ?? 300) });
  });
});
