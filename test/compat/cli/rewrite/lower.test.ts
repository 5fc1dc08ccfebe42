import assert from 'node:assert/strict';
import { runInNewContext } from 'node:vm';
import { lower } from '../../../../compat/cli/rewrite/script/lower';

const NONE = { operators: false, spread: false };

describe('code for an old parser', () => {
  for (const code of [
    'r = a?.b?.c',
    'r = a?.b.c',
    "r = a?.['b']",
    'r = a?.f?.(1, ...[2])',
    'r = once()?.b.c',
    'r = (a?.zero ?? 5) + 1',
    'r = once()?.zero ?? 5',
    'r = {}\nr.x ??= a?.zero\nr.x ??= 1',
    'r = []\na?.f?.(r.push(1))',
    '{ r = []\na?.f?.(r.push(1)) }',
    'r = { zero: 1, ...a, b: { ...a?.b, d: 1 }, e: 2 }',
  ]) {
    it(`does what ${JSON.stringify(code)} does`, () => {
      const lowered = lower('app.js', code, NONE);
      assert.doesNotMatch(lowered, /\?[?.]|\.\.\.a/);
      for (const a of ['undefined', '{ zero: 0, b: { c: 3 }, f(x) { return [this.zero, x]; } }']) {
        const run = (text: string) =>
          runInNewContext(
            `var r, n = 0, a = ${a}, once = () => (n++, a);\n${text};JSON.stringify([r, n])`,
          );
        assert.equal(run(lowered), run(code));
      }
    });
  }

  it('keeps the syntax that the file had', () => {
    const lowered = lower('app.js', 'f({ ...a?.b })', { ...NONE, spread: true });
    assert.equal(lowered, 'f({ ...(a || {}).b })');
  });
});
