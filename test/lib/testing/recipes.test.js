'use strict';

const assert = require('node:assert/strict');
const { examplesOf } = require('../../support/doc-examples');
const { MOCHAS, createProject, mocha } = require('./support/project');

describe('docs/testing.md', () => {
  const examples = examplesOf('docs/testing.md');
  const routeVersions = examples.filter(({ name }) => name === 'update.js');
  const testFiles = examples.filter(({ name }) => name?.endsWith('.test.js'));

  let project;
  before(() => (project = createProject('koa')));
  after(() => project.remove());

  async function assertPasses(files, route) {
    for (const { name, code } of [...examples, route]) project.write(name, code);
    const names = files.map(({ name }) => name);
    const titles = files.flatMap(({ code }) =>
      [...code.matchAll(/\bit\((['"])(.*?)\1/g)].map((match) => match[2]),
    );
    const report = await mocha(MOCHAS.at(-1), project.folder, '-r', 'koa/mocha', ...names);
    assert.deepEqual(report, { passed: titles, skipped: [], failed: {} });
  }

  it('has recipes that all pass', async () => {
    assert.ok(examples.every(({ name }) => name));
    assert.match(routeVersions[0].code, /function\* update/);
    await assertPasses(testFiles, routeVersions[0]);
  });

  it('has a test file that still passes when its route is async', async () => {
    assert.match(routeVersions[1].code, /async function update/);
    await assertPasses([testFiles.find(({ name }) => name === 'update.test.js')], routeVersions[1]);
  });
});
