import assert from 'node:assert/strict';

export const MODES = [1, 2, 3] as const;

class ByMode {
  constructor(readonly values: unknown[]) {}
}

/** An expected value that is not the same in modes 1, 2 and 3. */
export const byMode = (one, two, three) => new ByMode([one, two, three]);

/** One test whose body runs in each mode. */
export function inEveryMode(title: string, test: (compat: 1 | 2 | 3) => unknown) {
  it(title, async () => {
    for (const compat of MODES) {
      try {
        await test(compat);
      } catch (cause) {
        throw new Error(`Failed in mode ${compat}`, { cause });
      }
    }
  });
}

/** One test a row: in each mode, `observe(input, mode)` must give the row's expected value. */
export function table(observe, rows: Record<string, [input: unknown, expected: unknown]>) {
  for (const [title, [input, expected]] of Object.entries(rows)) {
    inEveryMode(title, async (compat) => {
      const value = expected instanceof ByMode ? expected.values[compat - 1] : expected;
      assert.deepEqual(await observe(input, compat), value);
    });
  }
}
