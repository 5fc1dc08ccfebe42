import assert from 'node:assert/strict';
import sinon from 'sinon';
import { discover } from '../../../../compat/cli/project/discover';
import { ModuleFiles } from '../../../../compat/cli/project/module-files';
import { Packages } from '../../../../compat/cli/project/packages';
import { relativePath } from '../../../../compat/cli/terminal';
import { projects, type Project } from '../project';

describe('the files that an import means', () => {
  const project = projects();
  afterEach(() => sinon.restore());

  /** They end in `?` if the import may be something else. */
  function find(app: Project, specifier: string, from = 'app.js') {
    const all = new ModuleFiles(discover([], app.root), new Packages());
    const { files, isCertain } = all.find(specifier, app.path(from));
    return files.map((file) => relativePath(app.root, file)).join(' ') + (isCertain ? '' : '?');
  }
  const withFiles = (names: string, manifest = {}) =>
    project({
      ...Object.fromEntries(names.split(' ').map((name) => [name, '{}'])),
      'package.json': JSON.stringify(manifest),
    });

  const STEPS = 'steps.js steps/index.js steps/a.js steps/b/c.js';
  const CASES: [specifier: string, from: string, files: string, found: string, object?][] = [
    ['./steps', 'app.js', STEPS, 'steps.js'],
    ['./steps/', 'steps.js', STEPS, 'steps/index.js'],
    ['./steps/.', 'steps.js', STEPS, 'steps/index.js'],
    ['.', 'steps/a.js', STEPS, 'steps/index.js'],
    ['..', 'steps/b/c.js', STEPS, 'steps/index.js'],
    ['..', 'test/a.js', 'index.js lib/main.js test/a.js', 'lib/main.js', { main: 'lib/main' }],
    ['./a', 'app.js', 'a.json a/index.js', '?'],
    ['./a.js', 'app.ts', 'a.ts', 'a.ts'],
    ['./a.mjs', 'app.ts', 'a.mts', 'a.mts'],
    ['./a', 'app.ts', 'a.js a.ts', 'a.ts'],
    ['./a', 'app.js', 'a.js a.ts', 'a.js'],
    ['./c#/a', 'app.js', 'c#/a.js', 'c#/a.js'],
    ['./dist/a', 'app.js', 'src/a.ts', 'src/a.ts?'],
    [
      '#db',
      'app.js',
      'lib/store.js db.js',
      'lib/store.js',
      { imports: { '#db': './lib/store.js' } },
    ],
    ['shop/db', 'app.js', 'x.js', 'x.js', { name: 'shop', exports: { './db': './x.js' } }],
    [
      'shop',
      'app.js',
      'a.cjs b.mjs',
      'a.cjs b.mjs',
      { name: 'shop', exports: { require: './a.cjs', import: './b.mjs' } },
    ],
    ['db', 'app.js', 'src/db.js db.js', 'src/db.js', { scripts: { a: 'NODE_PATH=src node .' } }],
    ['db', 'app.js', 'b/db.js', 'b/db.js', { scripts: { a: 'env NODE_PATH="a:$PWD/b" node .' } }],
    ['db', 'app.js', 'b/db.js', 'b/db.js', { betterScripts: { a: { env: { NODE_PATH: './b' } } } }],
    ['@db', 'app.js', 'store.js', 'store.js', { _moduleAliases: { '@db': 'store.js' } }],
    ['lib/db', 'app.js', 'src/lib/db.js', 'src/lib/db.js?'],
    ['db', 'app.js', 'db.js', '?', { dependencies: { db: '1' } }],
  ];
  for (const [specifier, from, files, found, manifest] of CASES) {
    it(`are ${found} for ${specifier} in ${from}, among ${files}`, () =>
      assert.equal(find(withFiles(files, manifest), specifier, from), found));
  }

  it('are under the NODE_PATH of the environment', () => {
    const app = withFiles('src/db.js db.js');
    sinon.stub(process, 'env').value({ ...process.env, NODE_PATH: app.path('src') });
    assert.equal(find(app, 'db'), 'src/db.js');
  });

  it("are where TypeScript's paths lead", () => {
    const tsconfig = '{ /* ours */ "compilerOptions": { "paths": { "@db": ["./src/store"] } } }';
    const app = withFiles('src/store.ts').write({ 'tsconfig.json': tsconfig });
    assert.equal(find(app, '@db', 'app.ts'), 'src/store.ts');
  });

  it('are behind links', () => {
    const app = withFiles('src/db.js').link('lib', 'src').link('node_modules/app', '../src');
    assert.deepEqual([find(app, './lib/db'), find(app, 'app/db')], ['src/db.js', 'src/db.js']);
  });

  it('are in a workspace package, whether it is linked, copied or not installed', () => {
    const manifest = '{ "name": "@shop/db", "main": "main.js" }';
    const make = () => withFiles('db/main.js').write({ 'db/package.json': manifest });
    const copy = { 'node_modules/@shop/db/package.json': manifest };
    assert.equal(find(make(), '@shop/db'), 'db/main.js');
    assert.equal(find(make().link('node_modules/@shop/db', '../../db'), '@shop/db'), 'db/main.js');
    assert.equal(find(make().write(copy), '@shop/db'), 'db/main.js?');
  });

  it('include the source of ignored output', () => {
    const app = withFiles('dist/db.js src/db.ts').write({ '.gitignore': 'dist' });
    assert.equal(find(app, './dist/db'), 'dist/db.js src/db.ts');
  });
});
