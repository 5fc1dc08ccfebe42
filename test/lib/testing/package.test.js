'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { createProject, node } = require('./support/project');

describe('koexist/testing, as installed', () => {
  let project;
  before(() => (project = createProject()));
  after(() => project.remove());

  it('can be imported by name, and loads neither Sinon nor a test runner', async () => {
    project.write(
      'use.mjs',
      `import { createRequire } from 'node:module';
      import { createContext, inject, rejected, resolved, run } from 'koexist/testing';
      const { result } = await run(function* () { return yield resolved('ran'); });
      const files = Object.keys(createRequire(import.meta.url).cache);
      console.log(result, files.filter((file) => /node_modules.@?(sinon|mocha)/.test(file)));`,
    );
    assert.deepEqual(await node(project.folder, 'use.mjs'), {
      code: 0,
      stdout: 'ran []\n',
      stderr: '',
    });
  });

  it('has types that hold under strict', async function () {
    this.timeout(60_000);
    project.write('types.ts', fs.readFileSync(path.join(__dirname, 'fixtures/types.ts')));
    const flags = '--strict --noEmit --skipLibCheck --module node16 --types node'.split(' ');
    const tsc = require.resolve('typescript/bin/tsc');
    const { code, stdout } = await node(project.folder, tsc, ...flags, 'types.ts');
    assert.deepEqual({ code, stdout }, { code: 0, stdout: '' });
  });
});
