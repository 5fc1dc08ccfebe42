import assert from 'node:assert/strict';
import { Suite } from '../../../../compat/cli/upgrade/run/suite';
import { countsIn } from '../../../../compat/cli/upgrade/run/test-counts';
import { projects } from '../project';

describe('the counts in the output of tests', () => {
  const OUTPUTS: Record<string, [string, number, number]> = {
    Mocha: ['  ․․․\n\n  12 passing (3s)\n  1 pending\n  2 failing\n', 12, 2],
    'two runs of Mocha': ['a test:   2 passing (3ms)\r\nb test:   3 passing (1m)\r\n', 5, 0],
    Jest: [
      'Test Suites: 1 failed, 3 passed, 4 total\nTests:       2 failed, 1 skipped, 12 passed, 15 total\n',
      12,
      2,
    ],
    Vitest: [
      ' Test Files  1 failed | 3 passed (4)\n      Tests  2 failed | 12 passed | 1 skipped (15)\n',
      12,
      2,
    ],
    'node:test': ['ℹ tests 14\nℹ suites 0\nℹ pass 12\nℹ fail 2\n', 12, 2],
    tape: ['1..14\n# tests 14\n# pass  12\n# fail  2\n', 12, 2],
    tap: ['# { total: 14, pass: 12, fail: 2 }\n', 12, 2],
    'tap 16': [
      'Suites:   1 failed, 1 of 1 completed\nAsserts:  2 failed, 12 passed, of 14\n',
      12,
      2,
    ],
    AVA: ['  ─\n\n  12 tests passed\n  2 tests failed\n', 12, 2],
    'AVA 0': ['  12 passed\n  2 failed\n', 12, 2],
    lab: ['12 tests passed (1 skipped)\n', 12, 0],
    Jasmine: ['12 specs, 0 failures\n', 12, 0],
  };
  for (const [runner, [output, passed, failed]] of Object.entries(OUTPUTS)) {
    it(`are read from ${runner}`, () => assert.deepEqual(countsIn(output), { passed, failed }));
  }

  it("are not read from a test's title or its log", () => {
    assert.equal(
      countsIn('  ✓ locks after 3 failed logins\n3 failed logins\n5 passing ships\n'),
      undefined,
    );
  });
});

describe("the app's tests", () => {
  const project = projects();
  const PASS = "console.log('2 passing (1ms)');";
  const HANG = 'setInterval(() => {}, 1000);';

  /** Runs each script in turn as the tests, and gives what was wrong with each. */
  async function faultsOf(scripts: string[], { trace = false, extra = 60_000 } = {}) {
    const app = project();
    const patience = { silence: 60_000, afterSummary: 100, afterResult: 50, extra };
    const command = [process.execPath, 'test.js'];
    const suite = new Suite({ command, root: app.root, scratch: app.root, patience });
    const faults: unknown[] = [];
    for (const script of scripts) {
      const fault = await suite.check(app.write({ 'test.js': script }).path('log'), { trace });
      faults.push(fault?.slice(suite.line.length + 1));
    }
    return faults;
  }

  it('fail if they end early, or hide a failure', async () => {
    assert.deepEqual(
      await faultsOf([`${PASS} process.exit()`, '', `${PASS} console.log('1 failing')`]),
      [undefined, 'ended without its summary', 'had 1 test failing'],
    );
  });

  it('fail if there are none', async () => {
    assert.deepEqual(await faultsOf(["console.log('0 passing (0ms)')"]), ['ran no tests']);
  });

  it('may hang after their summary, if they always did', async () => {
    const failing = `console.log('1 passing (1ms)\\n1 failing'); ${HANG}`;
    assert.deepEqual(await faultsOf([PASS + HANG, PASS + HANG, failing]), [
      undefined,
      undefined,
      'had 1 test failing',
    ]);
  });

  it('are ended if a step makes them hang', async () => {
    assert.deepEqual(await faultsOf([`${PASS} process.exit()`, HANG], { extra: 0 }), [
      undefined,
      'did not end',
    ]);
  });

  it('pass if they fail only under the trace', async () => {
    const script = 'process.exit(process.env.KOEXIST_TRACE ? 1 : 0)';
    assert.deepEqual(await faultsOf([script, script], { trace: true }), [undefined, undefined]);
  });
});
