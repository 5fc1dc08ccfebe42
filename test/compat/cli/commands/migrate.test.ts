import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { lines, projects, repository } from '../project';

const APP = lines(
  "const koa = require('koa');",
  'const app = new koa();',
  'app.use(function* () { this.body = yield lookUp(); });',
  'app.use(function* twice(next) { yield next; yield next; });',
);

describe('koexist migrate', () => {
  const project = projects();

  it('prints a diff that git can apply, a summary and what it left, and writes nothing', () => {
    const app = project({ 'app.js': APP }).install();
    const { status, stdout } = app.run(['migrate']);

    assert.equal(status, 0);
    assert.equal(app.read('app.js'), APP);
    assert.match(
      stdout,
      /^\+app.use\(async \(ctx\) => { ctx.body = await toPromise\(lookUp\(\), ctx\)/m,
    );
    assert.match(
      stdout,
      /^app.js:4:9 {2}generatorMiddleware {2}twice\n {4}It may yield next twice/m,
    );
    assert.match(
      stdout,
      /Would rewrite 1 file\n +1 +generator middleware\nOf 1 new await, 1 \(100%\)/,
    );

    const patched = project({ 'app.js': APP, 'all.patch': stdout });
    patched.git('apply', 'all.patch');
    app.run(['migrate', '--write']);
    assert.equal(patched.read('app.js'), app.read('app.js'));
  });

  it('lists what is left by its new line after --write, and then has nothing to do', () => {
    const app = project({ 'app.js': APP }).install();
    assert.match(app.run(['migrate', '--write']).stdout, /^app.js:5:9 {2}generatorMiddleware/m);
    const written = app.read('app.js');
    assert.match(app.run(['migrate', '--write']).stdout, /Nothing to rewrite/);
    assert.equal(app.read('app.js'), written);
  });

  it('fixes just the findings that check says it can', () => {
    const app = project({ 'app.js': `${APP}app.use(function* () { this.redirect('back'); });` });
    const subjects = (list) => list.map(({ id, subject }) => `${id} ${subject}`);
    const byHand = app.check().findings.filter(({ automatic }) => !automatic);
    app.run(['migrate', '--write']);
    assert.deepEqual(subjects(app.check().findings), subjects(byHand));
    assert.deepEqual(subjects(byHand), ['generatorMiddleware twice']);
  });

  it('changes only the paths that it is given', () => {
    const helper = 'exports.find = function* () { return 1; };';
    const main = "require('co')(function* () { yield require('./lib/db').find(); });";
    const app = project({ 'main.js': main, 'lib/db.js': helper });
    app.run(['migrate', '--write', '.'], { cwd: 'lib' });
    assert.equal(app.read('lib/db.js'), 'exports.find = async function () { return 1; };');
    assert.equal(app.read('main.js'), main);
  });

  for (const [name, dependencies] of Object.entries({
    koa: { koa: 'npm:koexist@3' },
    koexist: { koexist: '3' },
    web: { web: 'npm:koexist@3' },
  })) {
    it(`imports toPromise from ${name} when koexist goes by that name`, () => {
      const app = project({
        'package.json': JSON.stringify({ dependencies }),
        'app.js': APP.replace("'koa'", `'${name}'`),
      });
      app.run(['migrate', '--write']);
      assert.ok(app.read('app.js').includes(`const { toPromise } = require('${name}/compat');`));
    });
  }

  it('says so when koexist is not a dependency', () => {
    const { stdout } = project({ 'app.js': APP }).run(['migrate']);
    assert.match(stdout, /imports from koexist, which this project does not depend on/);
  });

  it('does not write while Koa 1 is installed, unless forced', () => {
    const app = project({ 'app.js': APP });
    app.link('node_modules/koa', path.join(repository, 'node_modules/koa1'));
    const { status, stderr } = app.run(['migrate', '--write']);
    assert.equal(status, 2);
    assert.match(stderr, /Koa 1 is installed.*install koexist under the name koa/);
    assert.equal(app.read('app.js'), APP);
    assert.equal(app.run(['migrate', '--write', '--force']).status, 0);
    assert.notEqual(app.read('app.js'), APP);
  });

  it('writes what Koa 1 can run, while Koa 1 is installed', () => {
    const app = project({
      'app.js': lines(
        "const app = require('koa')();",
        "require('co')(function* () { console.log(yield Promise.resolve(app.env)); });",
      ),
    });
    app.link('node_modules/koa', path.join(repository, 'node_modules/koa1'));
    assert.equal(app.run(['migrate', '--write']).status, 0);
    assert.match(app.read('app.js'), /await Promise/);
    assert.equal(app.node('app.js').stdout, `${process.env.NODE_ENV ?? 'development'}\n`);
  });

  it('warns when package.json still asks for Koa 1', () => {
    const app = project({ 'app.js': APP, 'package.json': '{"dependencies":{"koa":"^1.2.0"}}' });
    const { status, stdout } = app.run(['migrate', '--write']);
    assert.equal(status, 0);
    assert.match(stdout, /package.json asks for Koa 1/);
  });

  it('sees callers outside the given folder when there is no package.json', () => {
    const db = lines(
      'exports.find = function* () { return yield Promise.resolve(1); };',
      "exports.first = require('co').wrap(function* () { return yield exports.find(); });",
    );
    const app = project({
      'lib/db.js': db,
      'main.js': "require('co')(function* () { return yield* require('./lib/db').find(); });",
    });
    fs.rmSync(app.path('package.json'));
    const { stdout } = app.run(['migrate', '--write', 'lib']);
    assert.match(stdout, /A generator that stays calls it with yield\* \(main.js:1\)/);
    assert.match(app.read('lib/db.js'), /find = function\* .*\n.*first = async function/);
  });

  it('rewrites middleware whose app is elsewhere, and says what it assumed', () => {
    const app = project({
      'guard.js':
        "module.exports = function* (next) { this.assert(this.query.key, 'No', 401); yield next; };",
      'tag.js': 'module.exports = (tag) => function* (next) { yield next; this.body += tag; };',
      'setup.js': 'module.exports = (app) => app.use(function* () { this.body = this.path; });',
    }).install();
    assert.match(app.run(['migrate', '--write']).stdout, /makes no app.* 3 middleware functions/);
    assert.match(app.read('guard.js'), /async function \(ctx, next\).*401, 'No'/);
    assert.match(app.run(['migrate']).stdout, /^Nothing to rewrite/);

    const { stdout } = app.node(
      '-e',
      `const app = require('koa')().use(require('./guard')).use(require('./tag')('!'));
      require('./setup')(app);
      const server = app.listen(0, '127.0.0.1', async () => {
        for (const url of ['/', '/a?key=1']) {
          const response = await fetch('http://127.0.0.1:' + server.address().port + url);
          console.log(response.status, await response.text());
        }
        process.exit();
      });`,
    );
    assert.equal(stdout, '401 No\n200 /a!\n');
  });

  it('names a file that does not parse, and spares the helpers that it imports', () => {
    const helper = "exports.find = function* () {};\nrequire('co')(exports.find);";
    const app = project({
      'app.js': APP,
      'db.js': helper,
      'bad.js': "require('./db');\nfunction (",
    });
    const { status, stdout } = app.run(['migrate', '--write']);
    assert.equal(status, 2);
    assert.match(stdout, /bad.js:2 {2}unreadable\n {4}It does not parse/);
    assert.match(stdout, /db.js:1:16 .*\n.*imported by a file that cannot be read/);
    assert.equal(app.read('db.js'), helper);
    assert.notEqual(app.read('app.js'), APP);
  });

  it('leaves Mocha tests that pass and fail as they did, with no plugin', () => {
    const app = project({
      'test.js': lines(
        "describe('suite', function () {",
        '  beforeEach(function* () { this.value = yield (done) => done(null, 1); });',
        "  it('passes', function* () { if (this.value !== 1) throw new Error('no value'); });",
        "  it('fails', function* () { yield Promise.reject(new Error('as it should')); });",
        "  it.skip('takes done', function* (done) { done(); });",
        '});',
      ),
    }).install();
    const mocha = (...args: string[]) => {
      const all = [require.resolve('mocha10/bin/mocha.js'), '-R', 'json', ...args, 'test.js'];
      const { passes, failures } = JSON.parse(
        spawnSync(process.execPath, all, { cwd: app.root, encoding: 'utf8' }).stdout,
      );
      return [passes.map(({ title }) => title), failures.map(({ err }) => err.message)];
    };
    const expected = [['passes'], ['as it should']];
    assert.deepEqual(
      mocha('--require', app.path('node_modules/koa/dist/compat/mocha.js')),
      expected,
    );
    assert.match(app.run(['migrate', '--write']).stdout, /test.js:7:25 .*\n.*It takes done/);
    assert.deepEqual(mocha(), expected);
  });

  describe('--from-trace', () => {
    const TRACED = lines(
      "const { toPromise } = require('koa/compat');",
      'const [promise, thunk] = eval("[Promise.resolve(1), (done) => done(null, 2)]");',
      'const lazy = (done) => done();',
      'async function main() {',
      '  await toPromise(promise || thunk);',
      '  await toPromise([promise, promise]);',
      '  for (const value of [promise, thunk]) await toPromise(value);',
      '  await toPromise(eval("thunk", await toPromise(promise)));',
      '  await toPromise(promise ? promise : lazy);',
      '  if (!promise) await toPromise(promise);',
      '}',
      'main();',
    );

    it('drops toPromise only where nothing but promises was seen, and says what that rests on', () => {
      const app = project({ 'app.js': TRACED }).install();
      app.trace('app.js');
      const { stdout } = app.run(['migrate', '--from-trace', '--write']);
      assert.match(stdout, /Dropped toPromise at 3 places.*rests on what was observed/);
      assert.deepEqual(app.read('app.js').split('\n').slice(4, 10), [
        '  await (promise || thunk);',
        '  await Promise.all([promise, promise]);',
        '  for (const value of [promise, thunk]) await toPromise(value);',
        '  await toPromise(eval("thunk", await promise));',
        '  await toPromise(promise ? promise : lazy);',
        '  if (!promise) await toPromise(promise);',
      ]);
    });

    it('does not use the trace of a file that has changed', () => {
      const app = project({ 'app.js': TRACED }).install();
      app.trace('app.js');
      app.write({ 'app.js': `${TRACED}// edited` });
      assert.match(
        app.run(['migrate', '--from-trace']).stdout,
        /Nothing to rewrite[^]*stale.*app\.js/,
      );
    });

    it('needs a trace', () => {
      const { status, stderr } = project({ 'app.js': TRACED }).run(['migrate', '--from-trace']);
      assert.equal(status, 2);
      assert.match(stderr, /There is no trace. Record one first/);
    });
  });
});
