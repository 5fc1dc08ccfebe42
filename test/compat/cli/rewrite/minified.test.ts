import assert from 'node:assert/strict';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import supertest from 'supertest';
import { repository } from '../project';
import { migrateIn, workspace } from './workspace';

const fromEcosystem = createRequire(path.join(repository, 'test/ecosystem/package.json'));

const BODIES = {
  sets: 'this.status = 403;',
  handsOn: 'refuse(this);',
  resolves: 'refuse(yield Promise.resolve(this));',
  throws: "throw Object.assign(new Error('no'), { status: 403 });",
};
const FORMS = {
  inline: "router.get('/NAME', function* () { BODY }, secret);",
  assigned: "exports.NAME = function* () { BODY };\nrouter.get('/NAME', exports.NAME, secret);",
  named: "router.get('/NAME', function* NAME() { BODY }, secret);",
  declared: "function* NAME() { BODY }\nrouter.get('/NAME', NAME, secret);",
  hoisted: "router.get('/NAME', NAME, secret);\nfunction* NAME() { BODY }",
  method: "const NAME = { *guard() { BODY } };\nrouter.get('/NAME', NAME.guard, secret);",
  withNext: "function* NAME(next) { BODY }\nrouter.get('/NAME', NAME, secret);",
  static: "class NAME { static *guard() { BODY } }\nrouter.get('/NAME', NAME.guard, secret);",
};
const GUARDS = Object.entries(FORMS).flatMap(([form, text]) =>
  Object.entries(BODIES).map(([kind, body]) => {
    const name = `${form}_${kind}`;
    return { name, text: text.replaceAll('NAME', name).replace('BODY', body) };
  }),
);
const APP = `
const app = require('koa')();
const router = require('koa-router5')();
app.silent = true;
app.reached = [];
function refuse(ctx) { ctx.status = 403; }
function* secret() { app.reached.push(this.path); this.body = 'secret'; }
${GUARDS.map(({ text }) => text).join('\n')}
module.exports = app.use(router.routes());
`;

const MINIFIERS = {
  esbuild: (code) =>
    fromEcosystem('esbuild').transformSync(code, { minify: true, format: 'cjs' }).code,
  'terser, which also drops unused parameters': (code) =>
    fromEcosystem('terser').minify_sync(code, { toplevel: true, compress: { keep_fargs: false } })
      .code,
};

describe('the guards that migrate writes for koa-router 5', () => {
  let project;
  before(() => {
    project = workspace('koexist').write({ 'package.json': '{}', 'app.js': APP });
    assert.deepEqual(migrateIn(project.root).left, []);
  });
  after(() => fs.rmSync(project.root, { recursive: true }));

  Object.entries(MINIFIERS).forEach(([name, minify], index) => {
    it(`still stop a request after ${name}`, async () => {
      const file = `minified${index}.js`;
      project.write({ [file]: minify(project.read('app.js')) });
      const app = require(project.path(file));
      const statuses = new Set();
      for (const guard of GUARDS)
        statuses.add((await supertest(app.callback()).get(`/${guard.name}`)).status);
      assert.deepEqual(app.reached, []);
      assert.deepEqual([...statuses], [403]);
    });
  });
});
