import assert from 'node:assert/strict';
import fs from 'node:fs';
import sinon from 'sinon';
import { rewriteFile } from '../../../../compat/cli/rewrite/file';
import { rewriteProject } from '../../../../compat/cli/rewrite/project';
import { save } from '../../../../compat/cli/project/save';
import { discover } from '../../../../compat/cli/project/discover';
import { lines, projects, type Project } from '../project';

const BEFORE = lines(
  '#!/usr/bin/env node',
  'var co = require("co")',
  'var os = require("os") // café',
  '',
  'co(function * () {',
  '\tyield  os.wait( "é" ) /* née */',
  '})',
);
const AFTER = lines(
  '#!/usr/bin/env node',
  'var os = require("os") // café',
  'var toPromise = require("koexist/compat").toPromise',
  '',
  ';(async () => {',
  '\tawait  toPromise(os.wait( "é" )) /* née */',
  '})()',
);

function plan({ root }: Project) {
  const files = discover([], root);
  return rewriteProject({ files, targets: files }).changes;
}

function write(app: Project, force = false) {
  save(plan(app), { cwd: app.root, force });
}

describe('the files that migrate writes', () => {
  const project = projects();
  afterEach(() => sinon.restore());

  for (const [name, encode] of Object.entries({
    'UTF-8': (text) => Buffer.from(text),
    'a BOM': (text) => Buffer.from(`\ufeff${text}`),
    CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
    'no last line end': (text) => Buffer.from(text.trimEnd()),
    'Latin-1': (text) => Buffer.from(text, 'latin1'),
    'UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'UTF-16BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  })) {
    it(`keep ${name}, and their spacing, quotes and comments`, () => {
      const app = project({ 'app.js': encode(BEFORE) });
      write(app);
      assert.equal(fs.readFileSync(app.path('app.js'), 'latin1'), encode(AFTER).toString('latin1'));
    });
  }

  it('keep their mode, and a link stays a link', () => {
    const app = project({ 'app.js': BEFORE }).link('link.js', 'app.js');
    fs.chmodSync(app.path('app.js'), 0o751);
    write(app);
    assert.equal(fs.statSync(app.path('app.js')).mode & 0o777, 0o751);
    assert.ok(fs.lstatSync(app.path('link.js')).isSymbolicLink());
    assert.deepEqual(fs.readdirSync(app.root), ['app.js', 'link.js', 'package.json']);
  });

  it('are parsed first', () => {
    const edits = [{ kind: 'string', value: "'", start: 0, end: 3 } as const];
    const options = { specifier: 'koexist/compat', isModule: false };
    assert.throws(
      () => rewriteFile('a.js', "'a'.b", edits, options),
      /a\.js went wrong.*No file was changed/,
    );
  });

  describe('after a failure', () => {
    const FILES = { 'a.js': BEFORE, 'b.js': BEFORE, 'c.js': BEFORE };

    for (const method of ['renameSync', 'fsyncSync'] as const) {
      it(`in ${method} are all as they were`, () => {
        const app = project(FILES);
        sinon
          .stub(fs, method)
          .callThrough()
          .onThirdCall()
          .throws(new Error('ENOSPC: no space left, write'));
        assert.throws(() => write(app), /Cannot write .*: no space left. No file was changed/);
        assert.deepEqual(fs.readdirSync(app.root), [...Object.keys(FILES), 'package.json']);
        for (const name of Object.keys(FILES)) assert.equal(app.read(name), BEFORE);
      });
    }

    it('keep an edit that was made meanwhile', () => {
      const app = project(FILES);
      const changes = plan(app);
      app.write({ 'c.js': 'edited' });
      assert.throws(
        () => save(changes, { cwd: app.root, force: true }),
        /changed while migrate ran/,
      );
      assert.deepEqual([app.read('a.js'), app.read('c.js')], [BEFORE, 'edited']);
    });
  });

  describe('in git', () => {
    function committed(files) {
      const app = project(files);
      app.git('init');
      app.git('add', '.');
      app.git('commit', '-m', 'Start');
      return app;
    }

    for (const isStaged of [false, true]) {
      it(`are refused with ${isStaged ? 'staged' : 'unstaged'} changes, unless forced`, () => {
        const app = committed({ 'a.js': BEFORE, 'dé jà/b.js': '' }).write({ 'dé jà/b.js': BEFORE });
        if (isStaged) app.git('add', '.');
        assert.throws(
          () => write(app),
          /uncommitted changes:\n {2}dé jà\/b\.js\nNo file was changed/,
        );
        assert.equal(app.read('a.js'), BEFORE);
        write(app, true);
        assert.equal(app.read('dé jà/b.js'), AFTER);
      });
    }

    it('are written when untracked or ignored, whatever other files hold', () => {
      const app = committed({ '.gitignore': 'ignored.js', 'other.js': '' });
      app.write({ 'new.js': BEFORE, 'ignored.js': BEFORE, 'other.js': '// work' });
      assert.equal(app.run(['migrate', '--write', 'new.js', 'ignored.js']).status, 0);
      assert.deepEqual([app.read('new.js'), app.read('ignored.js')], [AFTER, AFTER]);
    });

    describe('that migrate changed before', () => {
      function halfMigrated() {
        const app = committed({
          'a.js': "require('co')(function* () { yield require('./b')(); });",
          'b.js': 'module.exports = function* () {};',
        });
        save(
          rewriteProject({ files: discover([], app.root), targets: [app.path('a.js')] }).changes,
          { cwd: app.root, force: false },
        );
        return app;
      }

      it('are written again without a commit', () => {
        const app = halfMigrated();
        assert.match(app.read('a.js'), /toPromise/);
        write(app);
        assert.equal(app.read('a.js'), "(async () => { await require('./b')(); })();");
        assert.equal(app.git('status', '--porcelain'), ' M a.js\n M b.js\n');
      });

      it('are refused once someone else has edited them', () => {
        const app = halfMigrated();
        app.write({ 'a.js': `${app.read('a.js')} // mine` });
        assert.throws(() => write(app), /uncommitted changes:\n {2}a\.js\n/);
      });
    });
  });
});
