'use strict';

const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');

const KOEXIST = require.resolve('../../dist/lib/application');
const KIT = require.resolve('../../dist/lib/testing');

/** A process of its own, since this one has long loaded everything. */
function visit(mode, ...entries) {
  const env = { ...process.env, KOEXIST_COMPAT: mode };
  const args = [require.resolve('./fixtures/mocked-fs'), ...entries];
  return JSON.parse(execFileSync(process.execPath, args, { env, timeout: 15_000 }));
}

describe('a mocked file system and a frozen Object.prototype, after start-up', () => {
  for (const mode of [1, 2, 3]) {
    it(`leave the answers in mode ${mode} as they are on Koa ${mode}`, () => {
      const { answers } = visit(mode, require.resolve(`koa${mode}`));
      assert.deepEqual([answers.throw[0], answers.type[2]], [422, 'image/png']);
      assert.deepEqual(visit(mode, KOEXIST), { answers, required: [] });
    });
  }

  it('leave the test kit working', () => {
    const { answers } = visit(1, require.resolve('koa1'));
    assert.deepEqual(visit(1, KOEXIST, KIT), { answers, required: [] });
  });
});
