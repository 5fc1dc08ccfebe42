import assert from 'node:assert/strict';
import { contextFor } from '../../support/contexts';
import { inEveryMode } from '../../support/modes';

describe('ctx.assert', () => {
  inEveryMode('does nothing for a truthy value', (compat) => {
    assert.equal(contextFor({}, compat).assert('yes', 401), undefined);
  });

  inEveryMode('throws an HTTP error for a falsy one', (compat) => {
    const check = () => contextFor({}, compat).assert(0, 401, 'Log in', { realm: 'shop' });
    assert.throws(check, { status: 401, message: 'Log in', expose: true, realm: 'shop' });
  });

  inEveryMode('takes the status last too, as every Koa does', (compat) => {
    const check = () => contextFor({}, compat).assert(null, 'Log in', 401);
    assert.throws(check, { status: 401, message: 'Log in' });
  });

  it('works apart from its context', () => {
    const { assert: check } = contextFor();
    assert.throws(() => check(false), { status: 500 });
  });

  const COMPARISONS = {
    ok: { passes: [1], fails: [0] },
    equal: { passes: [1, '1'], fails: [1, 2] },
    notEqual: { passes: [1, 2], fails: [1, '1'] },
    strictEqual: { passes: [1, 1], fails: [1, '1'] },
    notStrictEqual: { passes: [1, '1'], fails: [1, 1] },
    deepEqual: { passes: [[1], ['1']], fails: [[1], [2]] },
    notDeepEqual: { passes: [[1], [2]], fails: [[1], ['1']] },
  };

  for (const [name, { passes, fails }] of Object.entries(COMPARISONS)) {
    it(`has ${name}`, () => {
      const check = contextFor().assert[name];
      check(...passes, 409);
      assert.throws(() => check(...fails, 409, 'taken'), { status: 409, message: 'taken' });
    });
  }

  it('has fail', () => {
    assert.throws(() => contextFor().assert.fail(409, 'taken'), { status: 409, message: 'taken' });
  });
});
