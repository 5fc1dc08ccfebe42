'use strict';

// The title of each test in the fixtures starts with what must come of it.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { migrateIn } = require('../../compat/cli/rewrite/workspace');
const { projects } = require('../../compat/cli/project');
const { examplesOf } = require('../../support/doc-examples');
const { describePackage } = require('../support/needs');

const fixture = (name) => fs.readFileSync(path.join(__dirname, 'fixtures', name), 'utf8');
const OUTCOMES = { passed: 'passes', failed: 'fails' };
/** The failures that are not a test's own `throw`. */
const MESSAGES = {
  'fails: an async generator': /is an async generator/,
  // Vitest reports the stack of where the test was declared.
  'fails: too slow': /timed out|STACK_TRACE_ERROR/,
  'fails: the parent of a subtest': /1 subtest failed/,
};

/** Both Jest and Vitest write this report. */
function fromJson({ stdout, stderr }) {
  assert.ok(stdout.startsWith('{'), stdout + stderr);
  return JSON.parse(stdout).testResults.flatMap(({ assertionResults, message }) => {
    assert.notEqual(assertionResults.length, 0, message);
    return assertionResults.map(({ title, status, failureMessages }) => ({
      title,
      outcome: OUTCOMES[status] ?? 'skips',
      message: failureMessages.join(),
    }));
  });
}

function fromTap({ stdout }) {
  const tests = stdout.matchAll(/^ *(not )?ok \d+ - (.*?)( # SKIP.*)?\n([^]*?)^ *\.\.\.$/gm);
  return [...tests]
    .filter(([, , title]) => !/^(hooks|afterwards)$/.test(title))
    .map(([, failed, title, skipped, message]) => ({
      title,
      outcome: skipped ? 'skips' : failed ? 'fails' : 'passes',
      message,
    }));
}

function assertAsTitled(results, count) {
  assert.equal(results.length, count);
  for (const { title, outcome, message } of results) {
    assert.ok(title.startsWith(outcome), `"${title}" ${outcome}: ${message}`);
    if (outcome === 'fails') assert.match(message, MESSAGES[title] ?? /it ran/, title);
  }
}

const resultOf = (results, title) => results.find((result) => result.title === title);

describe('generator tests', function () {
  this.timeout(120_000);
  const project = projects();

  function suite(runner, ...files) {
    const devDependencies = runner ? { [runner]: '*' } : {};
    return project({
      'package.json': JSON.stringify({ devDependencies, jest: { transform: {} } }),
      ...Object.fromEntries(files.map((name) => [name, fixture(name)])),
    }).install(runner ? { [runner]: runner } : {});
  }

  function migrated(app) {
    assert.deepEqual(migrateIn(app.root).left, []);
    for (const name of fs.readdirSync(app.root).filter((each) => each.includes('.spec.')))
      assert.doesNotMatch(app.read(name), /function\*/);
    return app;
  }

  describe('on node:test', () => {
    const run = (app, ...args) => fromTap(app.node('--test-reporter=tap', '--test', ...args));

    it('pass without running, when nothing is set up', () => {
      const results = run(suite(null, 'node.spec.js'), 'node.spec.js');
      assert.equal(resultOf(results, 'fails: a test').outcome, 'passes');
    });

    it('run with --require koa/node-test', () => {
      const files = ['node.spec.js', 'node-rare.spec.mjs'];
      assertAsTitled(run(suite(null, ...files), '--require', 'koa/node-test', ...files), 14);
    });

    it('run where the file imports it', () => {
      const code = `import 'koa/node-test';\n${fixture('node-rare.spec.mjs')}`;
      assertAsTitled(run(suite().write({ 'a.mjs': code }), 'a.mjs'), 5);
    });

    it('run with nothing set up, once they are migrated', () => {
      assertAsTitled(run(migrated(suite(null, 'node.spec.js')), 'node.spec.js'), 9);
    });
  });

  describePackage('vitest', () => {
    const FILES = ['vitest.spec.mjs', 'vitest-globals.spec.js'];
    const FLAGS = '--globals --allowOnly --no-cache --testTimeout=30000 --reporter=json'.split(' ');
    const run = (app) => fromJson(app.node('node_modules/vitest/vitest.mjs', 'run', ...FLAGS));

    it('pass without running, when nothing is set up', () => {
      assert.equal(resultOf(run(suite('vitest', FILES[0])), 'fails: a test').outcome, 'passes');
    });

    it('run with the plugin, as the docs set it up', () => {
      const app = suite('vitest', ...FILES, 'vitest-rare.spec.mjs');
      const { name, code } = examplesOf('docs/testing.md').find((each) =>
        each.name.startsWith('vitest.config'),
      );
      assertAsTitled(run(app.write({ [name]: code })), 14);
    });

    it('run with nothing set up, once they are migrated', () => {
      assertAsTitled(run(migrated(suite('vitest', ...FILES))), 10);
    });
  });

  describePackage('jest', () => {
    const run = (app) =>
      fromJson(app.node('node_modules/jest/bin/jest.js', '-i', '--json', '--cacheDirectory=cache'));

    it('run as they are, but for those of a table, which fail until they are migrated', () => {
      const app = suite('jest', 'jest.spec.js');
      const [plain, ofTable] = run(app);
      assertAsTitled([plain], 1);
      assert.match(ofTable.message, /can only return Promise or undefined/);
      fs.rmSync(app.path('cache'), { recursive: true });
      assertAsTitled(run(migrated(app)), 2);
    });
  });
});
