import assert from 'node:assert/strict';
import path from 'node:path';
import { lines, projects, repository } from '../project';

const STORE = lines(
  'exports.find = function* () { return 1; };',
  "it('finds', function* () { yield exports.find(); });",
);
const caller = (specifier: string) =>
  `require('co')(function* () { yield* require('${specifier}').find(); });\n`;

describe('callers outside the files that are reported on', () => {
  const project = projects();

  for (const [how, code] of Object.entries({
    'by name': "try { require('./local/mine'); } catch {}",
    'by a computed path': "require('./local/' + process.env.USER);",
    'through a folder loader': "require('require-dir')('./local');",
    'through another': "require('./local/first');",
  })) {
    for (const rule of ['local', 'local/*.js']) {
      it(`are read in ${rule}, which git ignores and the app loads ${how}`, () => {
        const app = project({
          '.gitignore': rule,
          'app.js': code,
          'store.js': STORE,
          'local/first.js': "require('./mine'); require('./broken');",
          'local/broken.js': '(',
          'local/mine.js': caller('../store'),
        });
        app.git('init');
        const { status, stdout } = app.run(['migrate', '--write']);
        assert.equal(status, 0);
        assert.match(stdout, /stays calls it with yield\* \(local\/mine.js:1\)/);
        assert.match(app.read('store.js'), /find = function\* .*\n.*async/s);
        assert.equal(app.read('local/mine.js'), caller('../store'));
        assert.deepEqual(
          app.check().found.filter((finding) => !finding.startsWith('store.js')),
          [],
        );
      });
    }
  }

  const PACKAGES = {
    'packages/store/package.json': '{ "name": "store" }',
    'packages/store/index.js': STORE,
    'packages/api/package.json': '{ "dependencies": { "store": "*" } }',
    'packages/api/index.js': caller('store'),
  };
  for (const [kind, root] of Object.entries({
    npm: { 'package.json': '{ "workspaces": ["packages/*"] }' },
    Yarn: { 'package.json': '{ "workspaces": { "packages": ["packages/*"] } }' },
    pnpm: { 'pnpm-workspace.yaml': 'packages:\n  - packages/*\n' },
  })) {
    it(`are read in the other packages of a workspace of ${kind}`, () => {
      const app = project({ ...PACKAGES, ...root });
      const { stdout } = app.run(['migrate', '--write'], { cwd: 'packages/store' });
      assert.match(stdout, /stays calls it with yield\* \(..\/api\/index.js:1\)/);
      assert.match(app.read('packages/store/index.js'), /find = function\* /);
      assert.equal(app.read('packages/api/index.js'), caller('store'));
    });
  }

  const WEB = "require('koa')().use(function* () { this.body = yield lookUp(); });";

  it('leave a generator whose package could not import its helper', () => {
    const store = `${STORE}it('waits', function* () { yield (done) => done(); });`;
    const app = project({
      ...PACKAGES,
      'package.json': '{ "workspaces": ["packages/*"] }',
      'packages/store/index.js': store,
      'packages/api/index.js': WEB,
    }).link('packages/api/node_modules/koa', repository);
    const { stdout } = app.run(['migrate', '--write']);
    assert.match(stdout, /store\/index.js:3:13 .*\n.*which its package cannot import. Install/);
    assert.match(app.read('packages/store/index.js'), /^exports.find = async .*function\* /s);
    assert.match(app.read('packages/api/index.js'), /require\('koa\/compat'\)/);
  });

  it('may stay on Koa 1, unless they depend on the package', () => {
    const statusWith = (dependencies: object) =>
      project({
        'package.json': '{ "workspaces": ["*"] }',
        'new/package.json': '{ "name": "new" }',
        'new/index.js': WEB,
        'old/package.json': JSON.stringify({ dependencies }),
        'old/index.js': WEB,
      })
        .link('new/node_modules/koa', repository)
        .link('old/node_modules/koa', path.join(repository, 'node_modules/koa1'))
        .run(['migrate', '--write'], { cwd: 'new' }).status;
    assert.deepEqual([statusWith({}), statusWith({ new: '*' })], [0, 2]);
  });
});
