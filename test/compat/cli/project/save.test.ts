import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { WorkTree } from '../../../../compat/cli/project/git';
import { save } from '../../../../compat/cli/project/save';
import { projects, type Files, type Project } from '../project';

function append(app: Project, name: string, force = false) {
  const before = app.read(name);
  const change = { path: app.path(name), before, after: `${before}new;`, encode: Buffer.from };
  save([change], { cwd: app.root, force });
  return app.read(name);
}

describe('saving', () => {
  const project = projects();

  function committed(files: Files, config: Record<string, string> = {}) {
    const app = project(files);
    app.git('init');
    for (const [name, value] of Object.entries(config)) app.git('config', name, value);
    app.git('add', '.');
    app.git('commit', '-m', 'Start');
    return app;
  }

  for (const flag of ['--skip-worktree', '--assume-unchanged']) {
    it(`refuses an edit under ${flag}, and only an edit`, () => {
      const app = committed({ 'a.js': 'a;', 'b.js': 'b;' });
      app.git('update-index', flag, 'a.js', 'b.js');
      app.write({ 'a.js': 'mine;' });
      assert.throws(() => append(app, 'a.js'), /uncommitted changes:\n {2}a\.js\n/);
      assert.equal(append(app, 'b.js'), 'b;new;');
    });
  }

  for (const [kind, make] of Object.entries({
    'a stray .git folder': (app: Project) => app.write({ 'api/.git/hooks/pre-commit': '' }),
    'a repository that tracks nothing': (app: Project) => app.git('init', 'api'),
  })) {
    it(`refuses an edit beside ${kind}`, () => {
      const app = committed({ 'api/a.js': 'a;' }).write({ 'api/a.js': 'mine;' });
      make(app);
      assert.throws(() => append(app, 'api/a.js'), /uncommitted changes:\n {2}api\/a\.js\n/);
    });
  }

  it('writes beside a stray .git folder that is in no repository', () => {
    assert.equal(append(project({ 'a.js': 'a;', '.git/hooks/x': '' }), 'a.js'), 'a;new;');
  });

  it('refuses a file that is staged before the first commit', () => {
    const app = project({ 'a.js': 'a;' });
    app.git('init');
    app.git('add', '.');
    assert.throws(() => append(app, 'a.js'), /uncommitted changes/);
  });

  it('refuses a read-only file, and keeps its mode when forced', () => {
    const app = project({ 'a.js': 'a;' });
    fs.chmodSync(app.path('a.js'), 0o444);
    assert.throws(() => append(app, 'a.js'), /are read-only:\n {2}a\.js\nNo file was changed/);
    assert.equal(append(app, 'a.js', true), 'a;new;');
    assert.equal(fs.statSync(app.path('a.js')).mode & 0o777, 0o444);
  });

  it('refuses a file with a hard link, and leaves the other name when forced', () => {
    const app = project({ 'a.js': 'a;' });
    fs.linkSync(app.path('a.js'), app.path('copy'));
    assert.throws(() => append(app, 'a.js'), /have hard links.*:\n {2}a\.js\n/);
    assert.deepEqual([append(app, 'a.js', true), app.read('copy')], ['a;new;', 'a;']);
  });

  for (const [kind, attributes, config] of [
    ['core.autocrlf', '', { 'core.autocrlf': 'true' }],
    ['eol=crlf', '*.js text eol=crlf', {}],
    ['ident', '*.js ident', {}],
  ] as const) {
    it(`takes a checkout under ${kind} for unmodified`, () => {
      const app = committed({ '.gitattributes': attributes, 'é "a".js': '// $Id$\n' }, config);
      fs.rmSync(app.path('é "a".js'));
      app.git('checkout', '.');
      assert.notEqual(app.read('é "a".js'), '// $Id$\n');
      assert.match(append(app, 'é "a".js'), /new;$/);
    });
  }

  it('runs no filter, hook or file monitor, and still tells what is modified', () => {
    const files = { '.gitattributes': '*.js filter=upper', 'a.js': 'a;', 'b.js': 'b;' };
    const app = committed(files, { 'filter.upper.clean': 'tr a-z A-Z' });
    const program = 'echo > .git/ran';
    for (const name of ['filter.upper.clean', 'filter.upper.process', 'core.fsmonitor']) {
      app.git('config', name, program);
    }
    app.write({ '.git/hooks/post-index-change': `#!/bin/sh\n${program}`, 'a.js': 'x;' });
    fs.chmodSync(app.path('.git/hooks/post-index-change'), 0o755);

    assert.deepEqual(new WorkTree(app.root).uncommitted(), [app.path('a.js')]);
    assert.throws(() => append(app, 'a.js'), /uncommitted changes/);
    assert.equal(append(app, 'b.js'), 'b;new;');
    assert.equal(fs.existsSync(app.path('.git/ran')), false);
  });

  it('can list all that is uncommitted in a tree', () => {
    const app = committed({ '.gitignore': 'ignored', edited: '', gone: '', moved: '', same: '' });
    assert.deepEqual(new WorkTree(app.root).uncommitted(), []);
    app.write({ edited: 'x', ignored: '', untracked: '' }).git('mv', 'moved', 'there');
    fs.rmSync(app.path('gone'));
    assert.deepEqual(
      new WorkTree(app.root).uncommitted().map((file) => path.basename(file)),
      ['edited', 'gone', 'moved', 'there', 'untracked'],
    );
  });

  it('opens version 1 of its record', () => {
    const record = fs.readFileSync(path.join(__dirname, 'fixtures/koexist-migrate-1.json'));
    const app = committed({ 'lib/a.js': "require('co')(function* () {});" });
    app.write({ 'lib/a.js': '(async () => {})();' });
    assert.throws(() => append(app, 'lib/a.js'), /uncommitted changes/);
    app.write({ '.git/koexist-migrate.json': record });
    assert.equal(append(app, 'lib/a.js'), '(async () => {})();new;');
  });
});
