'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { scopeOf } = require('../../compat/cli/project/scope');
const { Trace } = require('../../compat/cli/project/traces/read');
const { fingerprint } = require('../../compat/cli/project/traces/file');
const { Draft } = require('../../compat/cli/upgrade/draft');
const { stepsFor } = require('../../compat/cli/upgrade/steps');
const { assertSameAnswers, serving } = require('./support/answers');
const { upgraded } = require('./support/app');

const KOEXIST = 'file:../koexist.tgz';
const START = "const Koa = require('koa');\nconst app = module.exports = new Koa();\n";

/** Plans one step for files that are put beside an app, with no package installed but koexist. */
function planned(id, files, { manifest, places } = {}) {
  const { root } = upgraded({ files: { 'app.js': START, ...files } }, { only: [] });
  const fields = { ...manifest, dependencies: { koa: KOEXIST, ...manifest?.dependencies } };
  fs.writeFileSync(path.join(root, 'package.json'), JSON.stringify(fields, null, 2));
  const traced = { 'app.js': fingerprint(path.join(root, 'app.js')) };
  const seen = places?.map((place) => ({ path: 'app.js', line: 3, column: 0, count: 1, ...place }));
  const trace = seen && new Trace(root, { files: traced, places: seen });

  const draft = new Draft(scopeOf([], root));
  const step = stepsFor(draft, { stock: true }).find((each) => each.id === id);
  const outcome = step.plan(draft, { trace });
  const read = (name) => draft.read(path.join(root, name));
  const texts = (kind) => outcome[kind].map(({ text }) => text).join('\n');
  return {
    root,
    read,
    changes: draft.changes,
    manifest: JSON.parse(read('package.json')),
    ...Object.fromEntries(['left', 'refusals', 'differences'].map((kind) => [kind, texts(kind)])),
  };
}

describe('the step for unused packages', () => {
  const namesAfter = (names, files, manifest) => {
    const dependencies = Object.fromEntries(names.map((name) => [name, '^1.0.0']));
    const after = planned('unused', files, { manifest: { ...manifest, dependencies } });
    return Object.keys(after.manifest.dependencies).filter((name) => name !== 'koa');
  };

  it('drops what served generators, with an import that nothing reads', () => {
    const files = { 'a.js': "const co = require('co');\n// require('thunkify')\nexports.a = 1;\n" };
    assert.deepEqual(namesAfter(['co', 'thunkify', 'co-fs', 'lodash'], files), ['lodash']);
  });

  for (const [how, files, manifest] of [
    ['code', { 'a.js': "exports.read = require('co-fs').readFile;" }],
    ['a file that git ignores', { '.gitignore': 'a.js', 'a.js': "require('co-fs/x').go();" }],
    ['a file that does not parse', { 'a.js': "require('co-fs')(;" }],
    ['CoffeeScript', { 'a.coffee': "fs = require 'co-fs'" }],
    ['configuration', { 'config/plugins.yml': '- co-fs\n' }],
    ['a computed name', { 'a.js': "exports.load = (name) => require('co-' + name);" }],
    ['a script', {}, { scripts: { start: 'node -r co-fs app' } }],
  ]) {
    it(`keeps one that is loaded by ${how}`, () =>
      assert.deepEqual(namesAfter(['co-fs'], files, manifest), ['co-fs']));
  }

  const withRunner = (files, manifest) =>
    planned('unused', files, { manifest: { ...manifest, devDependencies: { 'co-mocha': '1' } } });

  for (const [name, before, after] of [
    ['test/mocha.opts', '-r co-mocha --timeout 5\n', '--timeout 5\n'],
    ['test/mocha.opts', '--require co-mocha\r\n--require should\r\n', '--require should\r\n'],
    [
      'Makefile',
      'test:\n\tmocha \\\n\t\t--require co-mocha \\\n\t\tx\n',
      'test:\n\tmocha \\\n\t\tx\n',
    ],
    ['run.sh', 'mocha --require=./node_modules/co-mocha x', 'mocha x'],
    ['.mocharc.json', '{ "require": ["co-mocha", "should"] }', '{ "require": ["should"] }'],
    ['.mocharc.json', '{ "bail": true, "require": "co-mocha" }', '{ "bail": true }'],
    ['.mocharc.js', "module.exports = {\n  require: ['co-mocha'],\n};", 'module.exports = {};'],
    ['.mocharc.yml', 'require:\n  - co-mocha\nbail: true\n', 'bail: true\n'],
    ['.mocharc.yml', 'require:\n  - co-mocha\n  - should\n', 'require:\n  - should\n'],
    ['test/a.js', "require('co-mocha'); // For yield.\nit('a', () => {});", "it('a', () => {});"],
    ['test/a.js', "const patch = require('co-mocha');\npatch(global.mocha);\nrun();", 'run();'],
  ]) {
    it(`takes co-mocha out of ${name}: ${JSON.stringify(before)}`, () => {
      const { read, manifest } = withRunner({ [name]: before });
      assert.equal(read(name), after);
      assert.deepEqual(manifest.devDependencies, {});
    });
  }

  it("takes it, and koexist's own hook, out of package.json", () => {
    const scripts = { test: 'mocha -r co-mocha --require koa/mocha test' };
    const { manifest } = withRunner({}, { scripts, mocha: { require: ['co-mocha', 'should'] } });
    assert.deepEqual([manifest.scripts.test, manifest.mocha.require], ['mocha test', ['should']]);
  });

  for (const [what, files] of [
    ['test', { 'test/a.js': "it('a', function* () { throw new Error(); });" }],
    ['hook', { 'test/a.js': 'before(function* () { yield []; });' }],
    ['for an unknown function', { 'test/a.js': "itIf(true)('a', function* () { yield []; });" }],
    ['in CoffeeScript', { 'test/a.coffee': "it 'a', -> yield []" }],
  ]) {
    it(`keeps co-mocha for a generator ${what}`, () => {
      const { changes, left } = withRunner({ 'test/mocha.opts': '-r co-mocha', ...files });
      assert.deepEqual(changes, []);
      assert.match(left, /^co-mocha stays/);
    });
  }

  it('keeps all of co-mocha if it cannot take out one use', () => {
    const files = { 'test/mocha.opts': '-r co-mocha', 'gulpfile.js': "run({ r: ['co-mocha'] });" };
    const { changes, left } = withRunner(files);
    assert.deepEqual(changes, []);
    assert.match(left, /Take co-mocha out here/);
  });
});

describe('the step for behaviours', () => {
  const creation = (options, code = '', more) => {
    const app = START.replace('()', `(${options})`) + code;
    const result = planned('behaviours', { 'app.js': app }, more);
    return { ...result, options: /new Koa\((.*)\);/.exec(result.read('app.js'))[1] };
  };
  const USES_ORIGIN = 'app.use((ctx) => { ctx.body = ctx.origin; });';

  it('switches all that nothing depends on', () => {
    assert.equal(creation('').options, '{ compat: 3 }');
    assert.equal(creation('{ proxy: true, compat: 2 }').options, '{ proxy: true, compat: 3 }');
    assert.deepEqual(creation('{ compat: 3 }').changes, []);
  });

  it('keeps and names what the code or the trace shows, but for logging', () => {
    const places = [{ id: 'emptyBody' }, { id: 'testLogging' }];
    const { options, left, differences } = creation('', USES_ORIGIN, { places });
    assert.equal(options, '{ compat: { version: 3, origin: 1, emptyBody: 1 } }');
    assert.match(left, /origin stays[^]*emptyBody stays/);
    assert.match(differences, /testLogging/);
  });

  it('keeps the version that the app had, and the exceptions that it names', () => {
    const { options } = creation('{ compat: { version: 2, ip: 1 } }', USES_ORIGIN);
    assert.equal(options, '{ compat: { version: 3, origin: 2, ip: 1 } }');
  });

  it('leaves a computed option', () => {
    const { changes, left } = creation('{ compat: Number(process.env.MODE) }');
    assert.deepEqual(changes, []);
    assert.match(left, /cannot be read/);
  });
});

describe('the step to stock Koa', () => {
  const toStock = (code, dependencies) =>
    assertSameAnswers({ dependencies, files: { 'app.js': START + code } }, ['/'], { stock: true });

  it('leaves no trace of koexist where nothing needs it', async () => {
    const { manifest, files } = await toStock(
      'app.use(function* () { this.body = this.origin; });',
    );
    assert.deepEqual(manifest.dependencies, { koa: '^3.3.0' });
    assert.doesNotMatch(files['app.js'], /compat/);
  });

  it('installs koexist from where koa came, for a helper', async () => {
    const code = "app.use(function* () { this.body = yield JSON.parse('[1]'); });";
    const { manifest, files } = await toStock(code);
    assert.deepEqual(manifest.dependencies, { koa: '^3.3.0', koexist: KOEXIST });
    assert.match(files['app.js'], /require\('koexist\/compat'\)/);
  });

  it('installs it for development if only tests need it', () => {
    const files = { 'test/a.js': "require('koa/testing').createContext();" };
    const scripts = { test: 'KOEXIST_COMPAT=2 mocha -r koa/mocha' };
    const { manifest } = planned('stock', files, { manifest: { scripts } });
    assert.deepEqual(manifest.devDependencies, { koexist: KOEXIST });
    assert.equal(manifest.scripts.test, 'mocha -r koexist/mocha');
  });

  it('keeps a package with no successor, in koa-convert', async () => {
    const code = `app.use(require('koa-validate')());
      app.use(function* () { this.checkQuery('id').notEmpty(); this.body = this.errors; });`;
    const { manifest, files } = await toStock(code, { 'koa-validate': '^0.2.0' });
    assert.deepEqual(Object.keys(manifest.dependencies), ['koa', 'koa-convert', 'koa-validate']);
    assert.match(files['app.js'], /use\(convert\(require\('koa-validate'\)\(\)\)\)/);
  });

  it('keeps a missing file a 404, where the trace saw one', async () => {
    const code = "app.use(() => require('fs').promises.stat(__dirname + '/none'));";
    const { read } = planned(
      'stock',
      { 'app.js': START + code },
      { places: [{ id: 'enoentStatus' }] },
    );
    const app = upgraded({ files: { 'app.js': read('app.js') } }, { only: ['stock'], stock: true });
    assert.equal(app.manifest.dependencies.koa, '^3.3.0');
    assert.equal((await serving(app, (send) => send('/'))).status, 404);
  });

  it("keeps a script's type, where the trace saw that computed", async () => {
    const code = 'app.use((ctx) => { ctx.type = ctx.path.slice(1); ctx.body = "a"; });';
    const { read } = planned(
      'stock',
      { 'app.js': START + code },
      { places: [{ id: 'mimeTypes' }] },
    );
    const app = upgraded({ files: { 'app.js': read('app.js') } }, { only: ['stock'], stock: true });
    const { headers } = await serving(app, (send) => send('/js'));
    assert.equal(headers['content-type'], 'application/javascript; charset=utf-8');
  });

  it('binds an onerror that is used as a callback', () =>
    toStock(`app.use(function* () {
      this.respond = false;
      Promise.reject(new Error('late')).catch(this.onerror);
    });`));

  it('prints a difference that the app is not shown to depend on', () => {
    const { refusals, differences } = planned('stock', {}, { places: [{ id: 'redirectLink' }] });
    assert.equal(refusals, '');
    assert.match(differences, /redirectLink/);
  });

  const IN_PACKAGE = { path: 'app.js', line: 1, dependency: 'old-plugin' };
  for (const [cause, code, places] of [
    [/throwArguments/, "app.use((ctx) => ctx.throw('no', 403));"],
    [/old-plugin gets of the behaviour origin/, '', [{ id: 'origin', ...IN_PACKAGE }]],
    [/old-plugin registers Koa 1/, '', [{ id: 'legacyMiddleware', ...IN_PACKAGE }]],
    [/app\.experimental/, 'app.experimental = true;'],
    [/class extends Koa/, 'function Own() { Koa.call(this); }\nnew Own();'],
    [/Nothing shows where/, 'plugins.add(function* (next) { yield next; });'],
    [/cannot be edited/, 'app.use.apply(app, [function* () {}]);'],
    [/cannot be read/, 'function* broken() { yield ('],
  ]) {
    it(`refuses, and changes nothing: ${cause.source}`, () => {
      const { refusals, changes } = planned('stock', { 'app.js': START + code }, { places });
      assert.match(refusals, cause);
      assert.deepEqual(changes, []);
    });
  }
});

describe('the step for code', () => {
  it("rewrites the methods of co-emitter's object, and leaves its listeners generators", () => {
    const code = `const emitter = require('co-emitter');
      class Queue {
        constructor() { emitter(this); }
        *add() { yield this.emit('add'); }
      }
      const queue = new Queue();
      queue.on('add', function* () { yield []; });
      app.use(function* () { yield queue.add(); });`;
    const after = planned('code', { 'app.js': START + code }).read('app.js');
    assert.match(after, /async add\(\)[^]*'add', function\* [^]*await queue\.add\(\)/);
  });
});
