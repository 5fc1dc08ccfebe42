import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { WorkTree } from '../../../../compat/cli/project/git';
import { recoverAround } from '../../../../compat/cli/project/save';
import { projects, type Project } from '../project';

const NAMES = ['a.js', 'b.js', 'c.js'];
const JOURNAL = '.koexist-write.json';
/** The journal, three drafts and three backups take two changes each. Then one file is replaced. */
const AFTER_FIRST = 16;

const filesOf = (app: Project) => NAMES.map((name) => app.path(name));
const contents = (app: Project) => NAMES.map((name) => app.read(name)).join(' ');
const recovered = (app: Project) => recoverAround(filesOf(app), app.root).join();
const hiddenIn = (app: Project) =>
  fs.readdirSync(app.root).filter((name) => name.includes('koexist'));

function isKilled(app: Project, task: string, at: number) {
  const script = path.join(__dirname, 'killed-write.js');
  const { status, stderr } = app.node(script, task, String(at), ...filesOf(app));
  assert.equal(stderr, '');
  return status !== 0;
}

describe('a write that was killed', function () {
  this.timeout(120_000);
  const project = projects();
  const fresh = () => project(Object.fromEntries(NAMES.map((name) => [name, 'old'])));

  function halfWritten() {
    const app = fresh();
    isKilled(app, 'write', AFTER_FIRST);
    assert.equal(contents(app), 'new old old');
    return app;
  }

  it('is finished or undone, whatever the moment', () => {
    const app = fresh();
    app.git('init');
    app.git('add', '.');
    app.git('commit', '-m', 'Start');
    const outcomes = new Set<string>();
    for (let at = 1; isKilled(app, 'write', at); at++) {
      outcomes.add(`${recovered(app).split(' ')[0]} ${contents(app)}`);
      assert.deepEqual(hiddenIn(app), []);
      assert.deepEqual(new WorkTree(app.root).holdingWork(filesOf(app)), []);
      assert.doesNotMatch(fs.readdirSync(app.path('.git')).join(), /\.tmp/);
      app.git('checkout', '.');
      fs.rmSync(app.path('.git/koexist-migrate.json'), { force: true });
    }
    assert.deepEqual([...outcomes], ['Undid old old old', 'Finished new new new']);
  });

  it('is undone even if the recovery is killed too', () => {
    for (let at = 1, isCut = true; isCut; at++) {
      const app = halfWritten();
      isCut = isKilled(app, 'recover', at);
      recovered(app);
      assert.deepEqual([contents(app), hiddenIn(app)], ['old old old', []]);
    }
  });

  it('is finished around an edit of a file that it had replaced', () => {
    const app = halfWritten().write({ 'a.js': 'mine' });
    assert.match(recovered(app), /^Finished .* of 3 files. Kept the later edits in a\.js/);
    assert.deepEqual([contents(app), hiddenIn(app)], ['mine new new', []]);
  });

  it('is undone around an edit of a file that it had not', () => {
    const app = halfWritten().write({ 'c.js': 'mine' });
    assert.match(recovered(app), /^Undid .* of 3 files. Kept the later edits in c\.js/);
    assert.deepEqual([contents(app), hiddenIn(app)], ['old old mine', []]);
  });

  it('names the files that still hold the rewrite, after edits of both kinds', () => {
    const app = halfWritten().write({ 'a.js': 'mine', 'c.js': 'mine' });
    assert.throws(() => recovered(app), /Undid .* still hold the rewrite:\n {2}a\.js\nTake/);
    assert.deepEqual([contents(app), hiddenIn(app)], ['mine old mine', []]);
  });

  it('is named by check, and undone by migrate', () => {
    const app = halfWritten();
    assert.match(app.run(['check']).stderr, /A write was interrupted.*Run koexist migrate/);
    assert.equal(contents(app), 'new old old');
    assert.match(app.run(['migrate']).stdout, /^Undid an interrupted write of 3 files/);
    assert.deepEqual([contents(app), hiddenIn(app)], ['old old old', []]);
  });

  for (const [about, change, message] of [
    ['is still running', { pid: process.ppid }, /is writing files here. Wait/],
    ['has a later format', { version: 2 }, /has format version 2.*Upgrade koexist/],
    ['names a file elsewhere', { files: [{ name: '../a', before: '', after: '' }] }, /outside/],
  ] as const) {
    it(`is left as it is if its journal ${about}`, () => {
      const app = halfWritten();
      app.write({ [JOURNAL]: JSON.stringify({ ...JSON.parse(app.read(JOURNAL)), ...change }) });
      assert.throws(() => recovered(app), message);
      assert.equal(contents(app), 'new old old');
    });
  }
});
