import assert from 'node:assert/strict';
import fs from 'node:fs';
import { asText } from '../../../../compat/cli/report/as-text';
import { nextStep } from '../../../../compat/cli/report/next-step';
import { buildReport } from '../../../../compat/cli/plan/inventory';
import { scopeOf } from '../../../../compat/cli/project/scope';
import { coloursFor } from '../../../../compat/cli/terminal';
import { lines, projects } from '../project';

describe('koexist check: the report', () => {
  const project = projects();
  const START = "const app = new (require('koa'))();";
  const OLD = lines(START, 'app.use(function* greet(next) { yield next; });');
  const MODERN = lines(START, 'app.use(async (ctx, next) => next());');
  const reportOn = ({ root }, ...paths: string[]) => buildReport(scopeOf(paths, root));

  it('exits with 0 when nothing is left, and takes an iterator for what it is', () => {
    const iterator = 'function* keys() { yield 1; } for (const key of keys()) console.log(key);';
    const { status, stdout, stderr } = project({ 'app.js': MODERN + iterator }).run(['check']);
    assert.match(
      stdout,
      /^Checked 1 file: nothing is left to migrate\.\n\n.* 100% modern \(1 of 1\)/,
    );
    assert.deepEqual([status, stderr], [0, '']);
  });

  it('gives each finding and the summary as JSON, and exits with 1', () => {
    const { status, stdout } = project({ 'a.js': OLD, 'b.js': MODERN }).run(['check', '--json']);
    assert.deepEqual(JSON.parse(stdout), {
      version: 1,
      findings: [
        {
          id: 'generatorMiddleware',
          path: 'a.js',
          line: 2,
          column: 9,
          subject: 'greet',
          fix: 'Rewrite it as async (ctx, next) => {}.',
          automatic: true,
          new: true,
        },
      ],
      summary: {
        files: 2,
        findings: 1,
        new: 1,
        automatic: 1,
        kinds: { generatorMiddleware: 1 },
        middleware: { legacy: 1, modern: 1 },
        nextStep: 'Run koexist migrate to see 1 fix, then add --write.',
      },
      uninstalled: [],
      baseline: null,
      trace: null,
    });
    assert.equal(status, 1);
  });

  it('says why migrate leaves a finding, above it', () => {
    const app = project({
      'a.js': `${OLD}require('elsewhere')(function* (next) { yield next; });`,
    });
    const { reason } = app.check().findings[1];
    const [fix, automatic, why, left] = app.run(['check']).stdout.split('\n');
    assert.deepEqual([fix, why], ['Rewrite it as async (ctx, next) => {}.', `  ${reason}`]);
    assert.match(automatic + left, /^ {2}a\.js:2:9 .*\[migrate\].* {4}a\.js:3:22 .*\[by hand\]/);
  });

  it('reads CommonJS, ES modules, TypeScript and JSX', () => {
    const use = 'new Koa().use(function* (next) { yield next; });';
    const imported = `import Koa from 'koa'; ${use}`;
    const { found } = project({
      'a.cjs': `const Koa = require('koa'); ${use}`,
      'b.mjs': imported,
      'c.ts': imported.replace('(next)', '(this: Koa.Context, next: any)'),
      'd.jsx': `${imported} export default <p />;`,
    }).check();
    assert.deepEqual(
      found,
      ['a.cjs', 'b.mjs', 'c.ts', 'd.jsx'].map((name) => `${name}:1 generatorMiddleware`),
    );
  });

  it('reports on the given paths only, knowing what the rest does with them', () => {
    const app = project({
      'app.js': lines(OLD, "require('koa-router')().get('/', require('./src/show'));"),
      'src/show.js': 'module.exports = function* () {};',
    });
    assert.deepEqual(app.check('src').found, ['src/show.js:1 generatorHandler']);
    assert.match(app.run(['check'], { cwd: 'src' }).stdout, /^ +show\.js:1:18 /m);
  });

  it('knows what the rest does also when there is no package.json', () => {
    const app = project({
      'lib/db.js': 'exports.find = function* () { return yield load(); };',
      'main.js': "require('co')(function* () { return yield* require('./lib/db').find(); });",
    });
    const { findings } = app.check('lib');
    assert.equal(findings.length, 1);
    fs.rmSync(app.path('package.json'));
    assert.deepEqual(app.check('lib').findings, findings);
  });

  it('reports the packages of every workspace', () => {
    const app = project({
      'api/package.json': '{ "dependencies": { "koa-router": "^5" } }',
      'api/index.js': '',
    });
    assert.deepEqual(app.check().found, ['api/package.json:1 legacyDependency']);
  });

  it('fits a subject to the terminal, and lets no file steer it', () => {
    const app = project({ 'a.js': OLD });
    const report = reportOn(app);
    report.items[0].subject = `\x1b[2J${'long '.repeat(30)}`;
    const options = { cwd: app.root, colours: coloursFor({ write() {} }), width: 60, all: false };
    const [, row] = asText(report, options).split('\n');
    assert.equal(row, '  a.js:2:9  generatorMiddleware  [migrate]  ?[2Jlong long l…');
  });

  describe('the next step', () => {
    const koa = (name: string, version: string) => ({
      'node_modules/koa/package.json': JSON.stringify({ name, version }),
    });
    const upToDate = { trace: { changed: [] } };
    const traced = { id: 'jsonNull', onlyTraced: true };
    const STEPS: [RegExp, files: object, overrides?: object][] = [
      [/^Mend the unreadable files/, { 'a.js': OLD, 'b.js': '(' }],
      [/^Fix the 1 new finding/, { 'a.js': OLD, 'koexist-baseline.jsonl': '{"version":1}' }],
      [/^Run npm install koa@file:.* Koa 1\.7\.1\.$/, { 'a.js': OLD, ...koa('koa', '1.7.1') }],
      [/^Run npm install koa@file:.* KOEXIST_COMPAT=2/, koa('koa', '2.16.4')],
      [/^Run koexist migrate/, { 'a.js': OLD, ...koa('koexist', '3.0.0') }],
      [/^Replace 1 Koa 1 era package/, { 'package.json': '{"dependencies":{"koa-gzip":"0"}}' }],
      [/^Run koexist trace/, { 'a.js': MODERN }],
      [
        /^Fix the 1 jsonNull finding and trace again, or .* \{ jsonNull: 3 \}/,
        {},
        { items: [traced] },
      ],
      [/^Run the tests with KOEXIST_COMPAT=3, then npm install koa@3/, {}, upToDate],
      [
        /koa@3 koexist@file:\S+ and fix the 1 koexistImport/,
        { 'a.js': "require('koa/testing');" },
        upToDate,
      ],
      [/^None\. The app is on stock Koa 3\.3\.0/, koa('koa', '3.3.0')],
    ];
    for (const [step, files, overrides] of STEPS) {
      it(`can be ${step}`, () => {
        assert.match(nextStep({ ...reportOn(project({ ...files })), ...overrides }), step);
      });
    }
  });
});
