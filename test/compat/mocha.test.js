'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { MOCHAS, createProject, mocha, node } = require('../lib/testing/support/project');

const MUST_FAIL = { passed: [], skipped: [], failed: { 'must fail': 'it ran' } };

describe('koexist/mocha', () => {
  let project;
  before(() => {
    project = createProject();
    fs.cpSync(path.join(__dirname, 'fixtures/mocha'), project.folder, { recursive: true });
  });
  after(() => project.remove());

  it('loads no Mocha of its own', async () => {
    const script = `require('koexist/mocha');
      Object.keys(require.cache).filter((file) => /node_modules.mocha/.test(file)).length`;
    assert.equal((await node(project.folder, '-p', script)).stdout.trim(), '0');
  });

  for (const name of MOCHAS) {
    describe(`on Mocha ${require(`${name}/package.json`).version}`, () => {
      const plain = (...args) => mocha(name, project.folder, ...args);
      const hooked = (...args) => plain('--require', 'koexist/mocha', ...args);

      it('is needed: without it a generator passes unrun', async () => {
        assert.deepEqual((await plain('must-fail.js')).passed, ['must fail']);
      });

      for (const flags of [[], ['--parallel', '--jobs', '2']]) {
        it(`runs generator tests and hooks ${flags.join(' ')}`, async () => {
          const { passed, skipped, failed } = await hooked(...flags, 'cases.js', 'must-fail.js');
          assert.equal(passed.filter((title) => title.startsWith('passes: ')).length, 9);
          assert.equal(passed.length, 9);
          assert.deepEqual(skipped, ['skips', 'skips with done', 'has no body']);

          const { 'times out': timeout, 'is an async generator': refusal, ...others } = failed;
          assert.match(timeout, /^Timeout of 5ms/);
          assert.match(refusal, /async generator, which Mocha would pass without running/);
          assert.deepEqual(others, {
            'must fail': 'it ran',
            '"after all" hook: fails for "passes: a plain test"': 'from after',
            'throws before done': 'before done',
            'throws nothing before done': 'The generator threw undefined.',
            'is wrapped': 'wrapped',
            'is a plain failure': 'plain',
          });
        });
      }

      it('runs a root hook that was required before it', async () => {
        const flags = ['-r', './root-hooks.js', '-r', 'koexist/mocha'];
        const { passed } = await plain(...flags, 'after-root-hooks.mjs');
        assert.deepEqual(passed, ['sees the root hook']);
      });

      it('works when a setup file requires it', async () => {
        project.write('setup.js', "require('koexist/mocha');");
        assert.deepEqual(await plain('--file', 'setup.js', 'must-fail.js'), MUST_FAIL);
      });

      it('hooks a Mocha that is not in require.cache', async () => {
        assert.deepEqual(await plain('-r', './hidden-mocha.js', 'must-fail.js'), MUST_FAIL);
      });
    });
  }
});
