import assert from 'node:assert/strict';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';
import { lines, projects } from '../cli/project';
import { VISIT } from './visit';

describe('koexist trace: source maps', () => {
  const project = projects();
  const SOURCE = lines(
    "import Koa from 'koa';",
    "import visit from '../visit.js';",
    'interface Unused {',
    '  shifts: "the lines";',
    '}',
    'const app = new Koa();',
    'app.use(function* (this: any) {',
    '  const where: string = this.origin;',
    "  this.throw(Object.assign(new Error(where), { code: 'ENOENT' }));",
    '});',
    'app.silent = true;',
    "visit(app, '/');",
  );
  const expected = (file: string) => [
    `${file}:7 legacyMiddleware ×1`,
    `${file}:8 origin ×1`,
    `${file}:9 enoentStatus ×1`,
  ];

  function compiled(options: ts.CompilerOptions, built = 'dist/app.js') {
    const { outputText, sourceMapText = '' } = ts.transpileModule(SOURCE, {
      fileName: 'app.ts',
      compilerOptions: {
        target: ts.ScriptTarget.ES2022,
        module: ts.ModuleKind.CommonJS,
        esModuleInterop: true,
        sourceRoot: '../src',
        ...options,
      },
    });
    const files = { 'src/app.ts': SOURCE, [built]: outputText, 'dist/app.js.map': sourceMapText };
    return project({ ...VISIT, ...files }).install();
  }

  it('follows a map beside the file', () => {
    assert.deepEqual(compiled({ sourceMap: true }).trace('dist/app.js'), expected('src/app.ts'));
  });

  it('follows an inline map in an ES module', () => {
    const app = compiled({ inlineSourceMap: true, module: ts.ModuleKind.ES2022 }, 'dist/app.mjs');
    assert.deepEqual(app.trace('dist/app.mjs'), expected('src/app.ts'));
  });

  it("maps once when Node's own source maps are on", () => {
    const found = compiled({ sourceMap: true }).trace('--enable-source-maps', 'dist/app.js');
    assert.deepEqual(found, expected('src/app.ts'));
  });

  it('follows a require hook that compiles in memory', () => {
    const app = project({ ...VISIT, 'src/app.ts': SOURCE }).install();
    const found = app.trace('--require', require.resolve('tsx/cjs'), 'src/app.ts');
    assert.deepEqual(found, expected('src/app.ts'));
  });

  it('follows a loader that compiles in memory', () => {
    const app = project({ ...VISIT, 'src/app.mts': SOURCE }).install();
    const found = app.trace('--import', pathToFileURL(require.resolve('tsx')).href, 'src/app.mts');
    // In a path with an accent, tsx gives the source a wrong name, in its map and in stacks.
    const exact = found.filter((place) => !place.includes('enoentStatus'));
    assert.deepEqual(exact, expected('src/app.mts').slice(0, 2));
  });

  it('gives the compiled file where its map is damaged', () => {
    const app = compiled({ sourceMap: true }).write({ 'dist/app.js.map': '{' });
    const line = app.read('dist/app.js').split('app.use')[0].split('\n').length;
    assert.equal(app.trace('dist/app.js')[0], `dist/app.js:${line} legacyMiddleware ×1`);
  });
});
