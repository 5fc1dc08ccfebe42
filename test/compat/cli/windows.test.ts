import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import sinon from 'sinon';
import { buildReport } from '../../../compat/cli/plan/inventory';
import { realPath, replaceFile } from '../../../compat/cli/project/disk';
import { journalFor } from '../../../compat/cli/project/journal';
import { scopeOf } from '../../../compat/cli/project/scope';
import { searchPaths } from '../../../compat/cli/project/search-paths';
import { collect, readRecordings } from '../../../compat/cli/project/traces/collect';
import { writeAll } from '../../../compat/cli/project/write';
import { rewriteProject } from '../../../compat/cli/rewrite/project';
import { relativePath } from '../../../compat/cli/terminal';
import { withoutCompatVariable } from '../../../compat/cli/upgrade/steps/stock/install';
import { withRecording } from '../../../compat/trace/environment';
import { COUNT_WIDTH, JOURNAL_VERSION } from '../../../compat/trace/journal';
import { fileOf } from '../../../compat/trace/source-maps';
import { lines, projects, repository } from './project';
import { mount, onWindows } from './windows';

const ROUTE = "module.exports = function* () { this.body = yield require('db').find(); };";
/** Each generator can be rewritten only if a path of some kind leads to it. */
const APP = {
  'My App/package.json': JSON.stringify({
    scripts: { start: 'set "NODE_PATH=lib" && node app' },
    dependencies: { koa: 'file:..\\koexist' },
  }),
  'My App/.gitignore': 'lib/made/\r\n',
  'My App/node_modules/koa/package.json': '{ "name": "koexist", "version": "3.0.0" }',
  'My App/app.js': lines(
    "const path = require('path');",
    "const app = require('koa')();",
    "app.use(require('./guard'));",
    "for (const name of require('fs').readdirSync(path.join(__dirname, 'routes')))",
    "  app.use(require(path.join(__dirname, 'routes', name)));",
  ),
  'My App/guard/index.js': 'module.exports = function* (next) { yield next; };',
  'My App/routes/home.js': ROUTE,
  'My App/lib/db.js': 'exports.find = function* () { return yield Promise.resolve(1); };',
  'My App/lib/made/ignored.js': ROUTE,
};

/** What `check` finds, and what `migrate` then writes. */
function outcomeIn(cwd: string) {
  const scope = scopeOf([], cwd);
  const name = (file: string) => relativePath(scope.root, file);
  const found = buildReport(scope).items.map((item) => [name(item.path), item.id, item.automatic]);
  writeAll(rewriteProject(scope).changes);
  return { found, texts: scope.files.map((file) => [name(file), fs.readFileSync(file, 'utf8')]) };
}

const refusal = (code: string) => Object.assign(new Error(code), { code });

describe("the command, with Windows's paths", () => {
  const project = projects();
  afterEach(() => sinon.restore());

  function onDrive<Result>(root: string, work: () => Result, drive = 'C:\\') {
    return onWindows((sandbox) => (mount(sandbox, root, drive), work()), drive);
  }

  const PLACES = [
    ['C:\\', 'C:\\My App'],
    ['C:\\', 'c:/my app'],
    ['\\\\server\\share\\', '\\\\server\\share\\My App'],
  ];
  for (const [drive, cwd] of PLACES) {
    it(`checks and migrates in ${cwd} as it does on Linux`, () => {
      const expected = outcomeIn(project(APP).path('My App'));
      assert.equal(expected.texts.filter(([, text]) => text.includes('async')).length, 3);
      assert.deepEqual(
        onDrive(project(APP).root, () => outcomeIn(cwd), drive),
        expected,
      );
    });
  }

  it('follows an import in the wrong letter case', () => {
    const expected = outcomeIn(project(APP).path('My App')).found;
    const code = APP['My App/app.js'].replace('./guard', './Guard');
    const { root } = project({ ...APP, 'My App/app.js': code });
    assert.deepEqual(onDrive(root, () => outcomeIn('C:\\My App')).found, expected);
  });

  it('knows the files of a trace, however its process spelt them', () => {
    const header = { version: JOURNAL_VERSION, pid: 1, started: Date.now() + 60_000 };
    const entry = { id: 'origin', file: 'c:\\my app\\APP.js', line: 2, column: 0 };
    const journal = lines(JSON.stringify(header), '1'.padEnd(COUNT_WIDTH) + JSON.stringify(entry));
    const { root } = project({ ...APP, 'run/1': journal });
    const { places } = onDrive(root, () => collect('C:\\My App', readRecordings('C:\\run')));
    assert.deepEqual(
      places.map(({ path, dependency }) => [path, dependency]),
      [['app.js', undefined]],
    );
  });

  it('keeps the letter of a mapped drive', () => {
    const real = onWindows((sandbox) => {
      const native = () => '\\\\server\\share\\app';
      sandbox.replace(fs, 'realpathSync', Object.assign(String.bind(null), { native }));
      return realPath('z:\\app');
    });
    assert.equal(real, 'Z:\\app');
  });

  it('reads a drive in NODE_PATH', () => {
    const scripts = { a: 'set NODE_PATH=D:\\shared;lib&& node .', b: 'NODE_PATH=a:./b node .' };
    const { root } = project({ 'package.json': JSON.stringify({ scripts }) });
    const folders = onDrive(root, () => searchPaths('C:\\')).slice(0, 4);
    assert.deepEqual(folders, ['D:\\shared', 'C:\\lib', 'C:\\a', 'C:\\b']);
  });

  it('refuses one write to two drives', () => {
    const steps = ['C:\\a.js', 'D:\\b.js'].map((file) => ({ file }));
    assert.throws(() => onWindows(() => journalFor(steps)), /more than one drive/);
  });

  it("gives Vite's name for a script the system's separators", () => {
    assert.equal(
      onWindows(() => fileOf('C:/app/a.js')),
      path.win32.join('C:', 'app', 'a.js'),
    );
  });

  it('adds to NODE_OPTIONS in any letter case', () => {
    const { NODE_OPTIONS } = withRecording({ NODE_OPTIONS: '--no-warnings' }, 'run');
    sinon.stub(process, 'platform').value('win32');
    const env = withRecording({ Node_Options: '--no-warnings' }, 'run');
    assert.deepEqual(env, { KOEXIST_TRACE: 'run', NODE_OPTIONS });
  });

  it('quotes a preload with spaces and backslashes so that Node finds it', () => {
    const app = project({ 'C:\\new folder\\/preload.js': "console.log('loaded');" });
    const folder = app.path('C:\\new folder\\');
    const copy = path.join(folder, 'environment.js');
    fs.copyFileSync(path.join(repository, 'dist/compat/trace/environment.js'), copy);
    const env = require(copy).withRecording({}, 'run');
    assert.equal(String(execFileSync(process.execPath, ['-e', '0'], { env })), 'loaded\n');
  });

  it("takes cmd.exe's set out of a script with its variable", () => {
    for (const set of ['set KOEXIST_COMPAT=3&& ', 'SET \\"KOEXIST_COMPAT=3,ip=1\\" && '])
      assert.equal(withoutCompatVariable(`"test": "${set}mocha"`), '"test": "mocha"');
  });

  describe('replacing a file', () => {
    /** Refuses this many renames, and any over a read-only file. Gives the number of waits. */
    function replace(app, refusals: number) {
      const [draft, file] = [app.path('draft'), app.path('file')];
      return onWindows((sandbox) => {
        const { renameSync } = fs;
        const wait = sandbox.stub(Atomics, 'wait');
        sandbox.replace(fs, 'renameSync', (from, to) => {
          if (refusals-- > 0 || !(fs.statSync(to).mode & 0o200)) throw refusal('EPERM');
          renameSync(from, to);
        });
        replaceFile(draft, file);
        return wait.callCount;
      });
    }

    it('waits for another program to let go', () => {
      const app = project({ draft: 'new', file: 'old' });
      assert.deepEqual([replace(app, 3), app.read('file')], [3, 'new']);
    });

    it('gives up with the cause, and leaves a read-only file as it was', () => {
      const app = project({ draft: 'new', file: 'old' });
      fs.chmodSync(app.path('file'), 0o444);
      assert.throws(() => replace(app, Infinity), /open in another program/);
      assert.equal(fs.statSync(app.path('file')).mode & 0o777, 0o444);
      assert.deepEqual([replace(app, 0), app.read('file')], [0, 'new']);
    });
  });
});
