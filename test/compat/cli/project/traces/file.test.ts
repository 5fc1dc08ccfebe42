import assert from 'node:assert/strict';
import fs from 'node:fs';
import { readTrace } from '../../../../../compat/cli/project/traces/read';
import { lines, projects } from '../../project';

describe('the saved trace', () => {
  const project = projects();
  const USE = "require('koa')().use(function* () {});";
  const FILE = '.koexist/trace.json';
  const node = ['trace', '--', process.execPath];

  it('is all that stays in .koexist, which git ignores', () => {
    const app = project({ 'app.js': USE, '.gitignore': 'node_modules' }).install();
    app.git('init');
    app.trace('app.js');
    assert.deepEqual(fs.readdirSync(app.path('.koexist')), ['.gitignore', 'trace.json']);
    assert.doesNotMatch(app.git('status', '--short'), /koexist/);
  });

  it('is replaced by the next run, or added to with --append', () => {
    const app = project({ 'a.js': USE, 'b.js': USE }).install();
    app.trace('a.js');
    assert.deepEqual(app.trace('b.js'), ['b.js:1 legacyMiddleware ×1']);
    app.run(['trace', '--append', '--', process.execPath, '-r', './a.js', 'b.js']);
    assert.deepEqual(app.traced(), ['a.js:1 legacyMiddleware ×1', 'b.js:1 legacyMiddleware ×2']);
  });

  it('is kept when a run never loads koexist', () => {
    const app = project({
      'app.js': USE,
      'stock.js': "require('koa-router')().get('/', function* () {});",
    }).install({ 'koa-router': 'koa-router5' });
    const before = app.trace('app.js');
    const { status, stderr } = app.run([...node, 'stock.js']);
    assert.match(stderr, /nothing was saved, because the command never loaded koexist/);
    assert.deepEqual([status, app.traced()], [0, before]);
  });

  it('does not trust the lines of a file that was edited while it ran', () => {
    const edit = "require('fs').appendFileSync(__filename, '// more');";
    const app = project({ 'app.js': lines(USE, edit) }).install();
    assert.deepEqual(app.trace('app.js'), []);
    assert.deepEqual(readTrace(app.root).changed, [app.path('app.js')]);
  });

  it('tells migrate what toPromise received, until the file changes', () => {
    const code = "require('koa/compat').toPromise(Promise.resolve());";
    const app = project({ 'app.js': lines('', code) }).install();
    app.trace('app.js');
    const received = () => readTrace(app.root).received(app.path('app.js'));
    const column = code.indexOf('toPromise');
    assert.deepEqual(received(), [{ line: 2, column, kind: 'promise', count: 1 }]);
    app.write({ 'app.js': code });
    assert.deepEqual(received(), []);
  });

  const REFUSED: Record<string, [string, RegExp]> = {
    'cut off': ['{"version":1,"pla', /is damaged: it is not valid JSON\. .* Delete it/],
    empty: ['', /is damaged: it is not valid JSON/],
    'of another tool': ['[]', /does not give its format version/],
    'with a bad place': ['{"version":1,"files":{},"places":[{}]}', /place 1 is not valid/],
    'with a bad generator': [
      '{"version":2,"files":{},"places":[],"generators":[{}]}',
      /generator 1 is not valid/,
    ],
    newer: ['{"version":3}', /has format version 3, .* Upgrade koexist/],
  };
  for (const [fault, [content, message]] of Object.entries(REFUSED)) {
    it(`refuses one that is ${fault}`, () => {
      const { root } = project({ [FILE]: content });
      assert.throws(() => readTrace(root), { name: 'UserError', message });
    });
  }

  it('stops check and trace when it is refused, and is not overwritten', () => {
    const app = project({ [FILE]: '{"version":3}', 'app.js': `${USE} console.log(1);` }).install();
    for (const args of [['check'], [...node, 'app.js']]) {
      const { status, stdout, stderr } = app.run(args);
      assert.match(stderr, /^koexist: .*trace\.json has format version 3[^\n]*\n$/);
      assert.deepEqual([status, stdout, app.read(FILE)], [2, '', '{"version":3}']);
    }
  });
});
