import assert from 'node:assert/strict';
import co from 'co';
import { toPromise } from '../../../compat';
import { run } from '../run';

const failure = new Error('failed');
const thunk =
  (...args) =>
  (done) =>
    setImmediate(done, ...args);
function* named() {
  return this.name;
}

const YIELDABLES = {
  'a promise': () => Promise.resolve(1),
  'a rejected promise': () => Promise.reject(failure),
  'a thenable': () => ({ then: (resolve) => resolve(1) }),
  'a function with then': () => Object.assign(() => {}, { then: (resolve) => resolve(1) }),
  'a thunk': () => thunk(null, 1),
  'a thunk with several results': () => thunk(null, 1, 2),
  'a thunk that fails': () => thunk(failure),
  'a thunk that throws': () => () => assert.ifError(failure),
  'a thunk that uses this': () =>
    function (done) {
      done(null, this.name);
    },
  'a generator function': () => named,
  'a generator': () => named.call({ name: 'its own' }),
  'a generator that passes this on': () =>
    (function* () {
      return yield named;
    })(),
  'a generator that returns a promise': () =>
    (function* () {
      return Promise.resolve(1);
    })(),
  'a generator that returns a generator function': () =>
    (function* () {
      return named;
    })(),
  'a generator that catches': () =>
    function* () {
      try {
        yield thunk(failure);
      } catch (error) {
        return yield [error.message];
      }
    },
  'an array': () => [named, thunk(null, 1), 'plain', [Promise.resolve(2)], null],
  'an array with a failure': () => [thunk(null, 1), thunk(failure)],
  'an object': () => ({ a: named, b: { c: thunk(null, 1) }, d: 'plain' }),
  undefined: () => undefined,
  null: () => null,
  'a number': () => 0,
  'a string': () => 'text',
  'a Date': () => new Date(0),
  'a Map': () => new Map(),
  'an object with no prototype': () => Object.create(null),
};

const settle = (promise) =>
  promise.then(
    (value) => ({ value }),
    ({ name, message }) => ({ name, message }),
  );

describe('what co can yield', () => {
  for (const [name, make] of Object.entries(YIELDABLES)) {
    it(`${name} gives co's result in middleware and in toPromise`, async () => {
      const self = { name: 'context' };
      function* yielding() {
        this.name = 'context';
        return yield make();
      }
      const expected = await settle(co.call(self, yielding));
      assert.deepEqual(await settle(toPromise(make(), self)), expected);

      const { result, error } = await run(yielding);
      assert.deepEqual(
        await settle(error ? Promise.reject(error) : Promise.resolve(result)),
        expected,
      );
    });
  }

  it('includes a thenable that gives itself, which is asked once', async () => {
    let calls = 0;
    const query = { then: (resolve) => resolve(++calls < 5 ? query : 'spun') };
    const { result } = await run(function* () {
      return (yield query) === query;
    });
    assert.deepEqual([result, calls], [true, 1]);
  });

  it('does not include an async generator, which gets an error of its own', async () => {
    const feed = async function* () {};
    await assert.rejects(toPromise(feed()), { code: 'KOEXIST_ASYNC_GENERATOR' });
    await assert.rejects(toPromise(feed), { code: 'KOEXIST_ASYNC_GENERATOR' });
  });
});

describe('a yield that fails', () => {
  for (const [what, pick] of Object.entries({
    'the context': (ctx) => ctx,
    'a list with it': (ctx) => [{ ctx }],
  })) {
    it(`names the middleware that yields ${what}`, async () => {
      const { error } = await run(function* careless() {
        yield pick(this);
      });
      assert.equal(error.code, 'KOEXIST_INVALID_YIELD');
      assert.match(error.message, /^middleware "careless" yielded the context/);
    });
  }

  for (const [when, wait] of Object.entries({ 'at once': [], later: [Promise.resolve()] })) {
    it(`has the middleware in the stack of a deep helper that throws ${when}`, async () => {
      function* helper(depth) {
        yield* wait;
        if (depth === 0) throw new Error('deep');
        yield helper(depth - 1);
      }
      const { error } = await run(function* checkout() {
        yield helper(20);
      });
      assert.match(error.stack, /at helper [^]*at middleware "checkout"/);
    });
  }
});

describe('an async function that is yielded uncalled', () => {
  async function name() {
    return this.name;
  }

  it('runs as the generator function that it was, where co would wait for ever', async () => {
    const self = { name: 'the context' };
    assert.equal(await toPromise(name, self), self.name);
    assert.deepEqual(await toPromise([name, { name }], self), [self.name, self]);
  });

  it('is still a thunk if it takes a callback', async () => {
    assert.equal(await toPromise(async (done) => done(null, 1)), 1);
  });
});
