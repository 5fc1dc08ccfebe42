import assert from 'node:assert/strict';
import fc from 'fast-check';
import { attempt } from '../../../../compat/cli/upgrade/run/attempt';
import { narrow } from '../../../../compat/cli/upgrade/run/narrow';
import { emptyOutcome } from '../../../../compat/cli/upgrade/step';

describe('narrowing down assumptions', () => {
  async function narrowed(size: number, bad: number[], mostRuns: number) {
    let runs = 0;
    const passes = async (kept: number[]) => ++runs > 0 && !kept.some((key) => bad.includes(key));
    return { ...(await narrow([...Array(size).keys()], passes, mostRuns)), runs };
  }

  it('keeps none that fail, blames none that pass, and stays within its runs', () => {
    const faults = fc
      .array(fc.boolean(), { minLength: 1, maxLength: 40 })
      .filter((all) => all.includes(true));
    const property = fc.asyncProperty(faults, fc.nat(90), async (isBad, mostRuns) => {
      const bad = [...isBad.keys()].filter((key) => isBad[key]);
      const { kept, blamed, undecided, runs } = await narrowed(isBad.length, bad, mostRuns);
      assert.ok(kept.every((key) => !isBad[key]) && blamed.every((key) => isBad[key]));
      assert.deepEqual([...kept, ...blamed, ...undecided].sort(), [...isBad.keys()].sort());
      assert.ok(runs <= mostRuns && (undecided.length === 0 || runs === mostRuns));
    });
    return fc.assert(property, { seed: 1 });
  });

  it('finds any one of a thousand in 24 runs', async () => {
    for (const bad of [0, 333, 999])
      assert.deepEqual((await narrowed(1000, [bad], 24)).blamed, [bad]);
  });
});

describe('a step that fails on the evidence of a trace', () => {
  it('is taken without it, and keeps its assumptions', async () => {
    const checked: string[] = [];
    const bench = {
      say() {},
      plan: async ({ trace, unsafe }) => ({
        changes: [
          { path: 'app.js', after: `${trace ? 'traced' : 'proved'}${unsafe ? ', assumed' : ''}` },
        ],
        outcome: emptyOutcome(),
      }),
      async check({ changes: [{ after }] }) {
        checked.push(after);
        return after.includes('traced') ? { text: 'it broke' } : undefined;
      },
    };
    const { setbacks } = await attempt(bench, { trace: {}, unsafe: true }, []);
    assert.equal(checked.at(-1), 'proved, assumed');
    assert.deepEqual(setbacks, [{ text: 'The trace was left out. With that evidence, it broke.' }]);
  });
});
