import assert from 'node:assert/strict';
import fs from 'node:fs';
import { discover, discoverIgnored, projectRoot } from '../../../../compat/cli/project/discover';
import { relativePath } from '../../../../compat/cli/terminal';
import { lines, projects, type Project } from '../project';

describe('finding source files', () => {
  const project = projects();
  const empty = (...names: string[]) => Object.fromEntries(names.map((name) => [name, '']));
  const found = ({ root }: Project, ...paths: string[]) =>
    discover(paths, root).map((file) => relativePath(root, file));

  it('takes every kind of script, and nothing that is installed or minified', () => {
    const wanted = ['.rc.js', 'a.cjs', 'a.cts', 'a.jsx', 'a.mjs', 'a.mts', 'a.ts', 'a.tsx'];
    const app = project({
      ...empty(...wanted, 'a.d.ts', 'a.min.js', 'a.md', 'node_modules/a.js', 'b/node_modules/a.js'),
      'bin/www': '#!/usr/bin/env node\n',
      'bin/deploy': '#!/bin/sh\n',
    });
    assert.deepEqual(found(app), [...wanted, 'bin/www']);
  });

  it('finds nothing ignored below a path that leads through a file', () => {
    assert.deepEqual(discoverIgnored(project({ 'a.js': '' }).path('a.js/b')), []);
  });

  for (const inGit of [true, false]) {
    describe(inGit ? 'in a repository' : 'outside a repository', () => {
      function ignoring() {
        const app = project({
          ...empty('a.js', 'a.gen.js', 'dist/b.js', 'dist/c/d.js', 'é/a.gen.js', 'é/keep.gen.js'),
          '.gitignore': 'dist/\r\n*.gen.js\r\n',
          'é/.gitignore': lines('!keep.gen.js'),
        });
        if (inGit) app.git('init');
        return app;
      }

      it('leaves out what is ignored', () => {
        assert.deepEqual(found(ignoring()), ['a.js', 'é/keep.gen.js']);
      });

      it('applies the rules above a named folder', () => {
        assert.deepEqual(found(ignoring(), 'é'), ['é/keep.gen.js']);
      });

      it('reads an ignored path that is named', () => {
        const app = ignoring();
        assert.deepEqual(found(app, 'dist', 'a.gen.js'), ['a.gen.js', 'dist/b.js', 'dist/c/d.js']);
        assert.deepEqual(found(app, 'dist/c'), ['dist/c/d.js']);
      });
    });
  }

  it('follows git on files added by force, private excludes and inner repositories', () => {
    const app = project({
      ...empty('forced.js', 'private.js', 'inner/a.js', 'inner/b.js'),
      '.gitignore': 'forced.js',
      'inner/.gitignore': 'b.js',
    });
    app.git('init');
    app.git('init', 'inner');
    app.git('add', '--force', 'forced.js');
    app.write({ '.git/info/exclude': 'private.js' });
    assert.deepEqual(found(app), ['forced.js', 'inner/a.js']);
  });

  it("does not start a repository's file monitor", () => {
    const app = project(empty('a.js'));
    app.git('init');
    app.git('add', 'a.js');
    app.git('config', 'core.fsmonitor', 'touch ran');
    found(app);
    assert.equal(fs.existsSync(app.path('ran')), false);
  });

  it('sees each file once, whatever links and arguments lead to it', () => {
    const app = project(empty('src/a.js'))
      .link('src/loop', '..')
      .link('self', 'self')
      .link('alias', 'src')
      .link('b.js', 'src/a.js')
      .link('broken.js', 'gone.js');
    assert.deepEqual(found(app), ['src/a.js']);
    assert.deepEqual(found(app, 'alias', 'src', 'b.js'), ['src/a.js']);
  });

  it('refuses a path that does not exist', () => {
    assert.throws(() => found(project(), 'scr'), {
      name: 'UserError',
      message: 'Cannot read scr: no such file or directory.',
    });
  });

  it('takes the nearest package.json for the root', () => {
    const app = project(empty('api/package.json', 'api/src/a.js'));
    assert.equal(projectRoot(app.path('api/src')), app.path('api'));
  });
});
