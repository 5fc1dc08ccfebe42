import assert from 'node:assert/strict';
import { buildReport } from '../../../../compat/cli/plan/inventory';
import { scopeOf } from '../../../../compat/cli/project/scope';
import { relativePath } from '../../../../compat/cli/terminal';
import { Draft } from '../../../../compat/cli/upgrade/draft';
import { dropUnused } from '../../../../compat/cli/upgrade/steps/unused';
import { projects, repository, type Files } from '../project';
import { migrateIn } from '../rewrite/workspace';

const BODY = 'function* () { yield Promise.resolve(); }';
const NODE = "const test = require('node:test');";
const VITEST = "import { test } from 'vitest';";
const manifest = (runners: string[], test = '') =>
  JSON.stringify({
    scripts: { test },
    devDependencies: Object.fromEntries(runners.map((name) => [name, '*'])),
  });

describe('generator tests', () => {
  const project = projects();

  /** The advice for each file that has tests which nothing runs. */
  function broken(files: Files) {
    const { root } = project(files);
    const { items } = buildReport(scopeOf([], root));
    const found = items.filter(({ id }) => id === 'droppedGenerator');
    return Object.fromEntries(found.map(({ path, fix }) => [relativePath(root, path), fix]));
  }

  describe('are broken now', () => {
    const forms = (source: string, ...calls: string[]) =>
      calls.map((call) => `${source} ${call.replace('BODY', BODY)};`);

    function assertEach(runners: string[], advice: RegExp, sources: string[]) {
      const files = Object.fromEntries(sources.map((code, index) => [`${index}.js`, code]));
      const found = broken({ ...files, 'package.json': manifest(runners) });
      assert.deepEqual(Object.keys(found).sort(), Object.keys(files).sort());
      for (const fix of Object.values(found)) assert.match(fix, advice);
    }

    it('on node:test, whatever else is installed', () =>
      assertEach(['mocha', 'co-mocha'], /--require koexist\/node-test/, [
        ...forms(NODE, "test('a', BODY)", "test.it.only('a', {}, BODY)", 'test.after(BODY)'),
        ...forms(NODE, "test('a', (t) => t.test('b', (u) => u.beforeEach(BODY)))"),
        ...forms("import it from 'node:test';", "it.todo('a', BODY)"),
        ...forms("import * as node from 'node:test';", "node.test('a', BODY)"),
      ]));

    it('on Vitest', () =>
      assertEach(['vitest'], /koexist\/vitest/, [
        ...forms(VITEST, "test.concurrent.each([1])('a', BODY)", "test.each`a`('a', BODY)"),
        ...forms(VITEST, "test.extend({}).skipIf(false)('a', BODY)"),
        ...forms('', "it('a', BODY)", 'beforeAll(BODY)'),
      ]));

    it('on Jest, with a table or done', () =>
      assertEach(['jest'], /Jest fails/, [
        ...forms('', "test.each([1])('a', BODY)", "it('a', function* (done) { yield done; })"),
        ...forms("import { it } from '@jest/globals';", "it.only.each([1])('a', BODY)"),
      ]));

    it("in a workspace's package, by the runner of its root", () => {
      const files = { 'a/package.json': '{}', 'a/b.js': `it('a', ${BODY});` };
      assert.match(broken({ ...files, 'package.json': manifest(['vitest']) })['a/b.js'], /Vitest/);
    });

    it('where only another test file imports koexist/node-test', () => {
      const code = `${NODE} test('a', ${BODY});`;
      const files = { 'a.js': code, 'b.js': `require('koexist/node-test'); ${code}` };
      assert.deepEqual(Object.keys(broken(files)), ['a.js']);
    });
  });

  it('are not broken where something runs them', () => {
    const script = 'node --import koexist/node-test --test';
    const files = {
      'package.json': manifest(['jest'], script),
      'jest.js': `beforeAll(${BODY}); test.only('a', ${BODY});`,
      'node.js': `${NODE} test('a', ${BODY});`,
      'vitest.js': `${VITEST} test('a', ${BODY});`,
      'vitest.config.ts': "import { generatorTests } from 'koexist/vitest'; generatorTests();",
    };
    assert.deepEqual(broken(files), {});
  });

  it('stay only if they take done', () => {
    const taking = (params: string) =>
      `test('a', function* (${params}) { yield Promise.resolve(); });`;
    const app = project({
      'package.json': manifest(['jest']),
      'jest.js': taking('done'),
      'node.js': [NODE, taking('t'), taking('t, done')].join('\n'),
      'vitest.js': [VITEST, taking('{ expect }')].join('\n'),
    });
    assert.deepEqual(migrateIn(app.root).left, [
      'jest.js:1 generatorTest: It takes done, and Jest refuses that of an async function.',
      'node.js:3 generatorTest: It takes done, and node:test refuses that of an async function.',
    ]);
    assert.match(app.read('node.js'), /async function \(t\) \{ await Promise/);
    assert.match(app.read('vitest.js'), /async function \(\{ expect \}\) \{ await Promise/);
  });

  it("lose a co.wrap that hides only node:test's context", () => {
    const code = `${NODE} test('a', require('co').wrap(function* (t) { yield t.test('b'); }));`;
    const app = project({ 'a.js': code });
    assert.deepEqual(migrateIn(app.root).left, []);
    assert.equal(app.read('a.js'), `${NODE} test('a', async function (t) { await t.test('b'); });`);
  });

  it('are not confused with the generators in their tables', () => {
    const code = `${VITEST} test.each([${BODY}])('a', (fn) => fn().next());`;
    const app = project({ 'a.js': code });
    migrateIn(app.root);
    assert.equal(app.read('a.js'), code);
  });

  it("once gone, have upgrade drop node:test's flag, and point at Vitest's plugin", () => {
    const app = project({
      'package.json': manifest(['koexist'], 'node --import koexist/node-test --test'),
      'vitest.config.mjs':
        "import { generatorTests } from 'koexist/vitest';\nexport default { plugins: [generatorTests()] };",
    }).link('node_modules/koexist', repository);
    const draft = new Draft(scopeOf([], app.root));
    const [note, ...others] = dropUnused(draft).left;
    assert.deepEqual([note.at.path, others], [app.path('vitest.config.mjs'), []]);
    assert.match(note.text, /Take koexist\/vitest out here/);
    const scripts = draft.changes.map(({ after }) => JSON.parse(after).scripts);
    assert.deepEqual(scripts, [{ test: 'node --test' }]);
  });
});
