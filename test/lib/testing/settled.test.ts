import assert from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { promisify } from 'node:util';
import co from 'co';
import sinon from 'sinon';
import { toPromise } from '../../../compat';
import { rejected, resolved, run } from '../../../lib/testing';

const resultOf = async (...args) => (await run(...args)).result;

const USES = {
  await: async (outcome) => await outcome,
  'a call as a thunk': (outcome) => promisify(outcome)(),
  'then, catch and finally': (outcome) => outcome.finally().catch(undefined).then(),
  'yield in co': co.wrap(function* (outcome) {
    return yield outcome;
  }),
  'yield* in co': co.wrap(function* (outcome) {
    return yield* outcome;
  }),
  'yield of an array in co': co.wrap(function* (outcome) {
    return (yield [{ outcome }])[0].outcome;
  }),
  'co()': (outcome) => co(outcome),
  'toPromise()': (outcome) => toPromise(outcome),
  'yield in a route': (outcome) =>
    resultOf(function* () {
      return yield outcome;
    }),
  'yield* in a route': (outcome) =>
    resultOf(function* () {
      return yield* outcome;
    }),
  'a stub in place of a route': (outcome) => resultOf(sinon.stub().returns(outcome)),
};

describe('resolved() and rejected()', () => {
  const value = { id: 1 };
  const error = new Error('no');
  // Shared by every use, since a stub hands out one outcome many times.
  const success = resolved(value);
  const failure = rejected(error);

  for (const [name, use] of Object.entries(USES)) {
    it(`work under ${name}, again and again`, async () => {
      for (let round = 0; round < 3; round++) {
        assert.equal(await use(success), value);
        await assert.rejects(use(failure), (thrown) => thrown === error);
      }
    });

    it(`give an empty value under ${name}`, async () => {
      assert.equal(await use(resolved()), undefined);
      for (const empty of [null, 0, '', false]) assert.equal(await use(resolved(empty)), empty);
    });
  }

  it('call a thunk back at once, as Node would', () => {
    const callback = sinon.spy();
    success(callback);
    failure(callback);
    assert.deepEqual(callback.args, [[null, value], [error]]);
  });

  it('raise no unhandled rejection when unused', async () => {
    const listener = sinon.spy();
    process.on('unhandledRejection', listener);
    rejected(new Error('unused'));
    await setImmediate();
    process.off('unhandledRejection', listener);
    sinon.assert.notCalled(listener);
  });

  it('refuse an error that a callback would take for success', () => {
    assert.throws(() => rejected(undefined), {
      code: 'KOEXIST_INVALID_OPTION',
      message: 'The argument of rejected() must be an error, not undefined.',
    });
  });
});
