import assert from 'node:assert/strict';
import fs from 'node:fs';
import supertest from 'supertest';
import { examplesOf } from '../../../support/doc-examples';
import { migrateIn, workspace } from './workspace';

describe('docs/codemod.md', () => {
  const [before, after] = examplesOf('docs/codemod.md')
    .filter(({ name }) => name)
    .map(({ code }) => code.replace(/.*\n/, ''));

  it('shows what migrate makes of its example, which then runs', async () => {
    const project = workspace('koexist').write({ 'package.json': '{}', 'app.js': before });
    try {
      migrateIn(project.root);
      assert.equal(project.read('app.js'), after);

      project.write({ 'app.js': `${after}module.exports = app;` });
      const app = require(project.path('app.js')).use((ctx) => (ctx.body = ctx.state));
      await supertest(app.callback()).get('/').expect({ total: 4 });
    } finally {
      fs.rmSync(project.root, { recursive: true });
    }
  });
});
