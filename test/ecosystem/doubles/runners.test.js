'use strict';

const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const path = require('node:path');
const { describePackage } = require('../support/needs');

const FIXTURES = path.join(__dirname, 'fixtures');

const inPackage = (name, file) => path.join(require.resolve(`${name}/package.json`), '..', file);

function runNode(args) {
  const env = { ...process.env, NODE_NO_WARNINGS: '1', NO_COLOR: '1', FORCE_COLOR: '0' };
  const options = { cwd: FIXTURES, env, timeout: 110_000, maxBuffer: 2 ** 24 };
  return new Promise((resolve) => {
    execFile(process.execPath, args, options, (error, stdout, stderr) =>
      resolve({ failed: Boolean(error), output: `${stdout}\n${stderr}` }),
    );
  });
}

const nodeTest = (...args) => [/^# pass (\d+)$/m, '--test-reporter=tap', ...args];

/** For each: how it says that tests passed, and Node's arguments. */
const RUNS = {
  jest: (scratch) => [
    /^Tests: +(\d+) passed/m,
    inPackage('jest', 'bin/jest.js'),
    '--runInBand',
    '--config',
    JSON.stringify({
      rootDir: FIXTURES,
      testRegex: 'jest\\.spec\\.js$',
      testTimeout: 30_000,
      transform: {},
      watchman: false,
      cacheDirectory: scratch,
    }),
  ],
  vitest: () => [
    /^ +Tests +(\d+) passed/m,
    inPackage('vitest', 'vitest.mjs'),
    ...['run', 'vitest.spec', '--no-cache', '--testTimeout=30000'],
  ],
  'node:test': () => nodeTest('node.spec.js'),
  sinon1: () => nodeTest('sinon.spec.js', 'sinon1'),
  sinon2: () => nodeTest('sinon.spec.js', 'sinon2'),
  sinon: () => nodeTest('sinon.spec.js', 'sinon'),
};

describe('doubles', function () {
  this.timeout(120_000);
  let scratch;
  before(() => (scratch = mkdtempSync(path.join(tmpdir(), 'koexist-doubles-'))));
  after(() => rmSync(scratch, { recursive: true, force: true }));

  for (const [name, runIn] of Object.entries(RUNS)) {
    describePackage(name, () => {
      it('answer as the bare function does, with one call for each request', async () => {
        const [passed, ...args] = runIn(scratch);
        const { failed, output } = await runNode(args);
        assert.ok(!failed && Number(passed.exec(output)?.[1]) > 20, output);
      });
    });
  }
});
