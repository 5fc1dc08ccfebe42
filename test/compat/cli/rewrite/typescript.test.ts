import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { lines, repository } from '../project';
import { migrateIn, workspace } from './workspace';

const SOURCE = lines(
  "import Koa = require('koa');",
  "import { Source } from './elsewhere';",
  'const app = new Koa();',
  'const loose: any = app;',
  'interface User { name: string }',
  'interface Store { all(): IterableIterator<any> }',
  'type Job = () => Generator<any, void, any>;',
  'declare function lookUp(): Promise<User | null>;',
  'class Users implements Store { *all(): IterableIterator<any> { yield lookUp(); } }',
  'class Feed implements Source { *latest(): Generator<any, void, any> { yield lookUp(); } }',
  'abstract class Base { abstract load(): Generator<any, void, any>; }',
  'class Derived extends Base { *load(): Generator<any, void, any> { yield lookUp(); } }',
  'const job: Job = function* () { yield lookUp(); };',
  'const jobs: Record<string, Job> = { *nightly() { yield lookUp(); } };',
  'function* run(given: Job): Generator<any, void, any> { yield given(); }',
  'function* current(): Generator<any, User, any> { return yield lookUp(); }',
  'function* named(): Generator<any, any, any> { return (yield lookUp()).name.length + (yield lookUp()); }',
  'function* passes(next: Koa.LegacyNext): Generator<any, void, any> { yield next; }',
  'app.use(passes);',
  'app.use(function* (): Generator<any, void, any> { yield lookUp(); });',
  'app.use(function* (next) {',
  '  const user: User = yield lookUp();',
  '  yield new Users().all();',
  '  yield new Feed().latest();',
  '  yield new Derived().load();',
  '  yield job();',
  '  yield jobs.nightly();',
  '  yield run(function* () { yield lookUp(); });',
  '  this.body = [user.name, yield current(), yield named(), loose];',
  '  yield next;',
  '});',
);

describe('migrate, on strict TypeScript', () => {
  let project;
  before(() => (project = workspace('koexist')));
  after(() => fs.rmSync(project.root, { recursive: true }));

  function errors() {
    const program = ts.createProgram([project.path('app.ts')], {
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.Node16,
      types: ['node'],
      typeRoots: [path.join(repository, 'node_modules/@types')],
    });
    return ts
      .getPreEmitDiagnostics(program, program.getSourceFile(project.path('app.ts')))
      .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
  }

  it('leaves it compiling, and a generator where a type asks for one', function () {
    this.timeout(120_000);
    project.write({
      'package.json': '{}',
      'app.ts': SOURCE,
      'elsewhere.d.ts': 'export interface Source { latest(): Generator<any, void, any> }',
    });
    assert.deepEqual(errors(), []);
    const { left } = migrateIn(project.root);
    const after = project.read('app.ts');
    assert.deepEqual(errors(), [], after);
    assert.deepEqual(
      left.map((line) => parseInt(line.slice('app.ts:'.length))),
      [9, 10, 12, 13, 14, 28],
    );
    assert.match(after, /const user: User = \(await .*\) as User;/);
    assert.match(after, /async function passes\(ctx: any, next: \(\) => Promise<unknown>\)/);
  });
});
