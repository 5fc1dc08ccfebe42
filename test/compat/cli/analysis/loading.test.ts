import assert from 'node:assert/strict';
import path from 'node:path';
import { analyse } from '../../../../compat/cli/plan/survey';
import { discover } from '../../../../compat/cli/project/discover';
import { lines, projects, type Files } from '../project';

const HEAD = lines(
  "const fs = require('fs'), path = require('path'), app = new (require('koa'))();",
  "const dir = path.join(__dirname, 'middleware');",
);
/** Each has one caller in sight, which takes it for a helper. */
const called = (name: string) =>
  lines(
    `module.exports = function* ${name}(next) { yield next; };`,
    "it('runs', function* () { yield module.exports(Promise.resolve()); });",
  );
const FILES = { 'middleware/guard.js': called('guard'), 'lib/find.js': called('find') };

describe('modules that are loaded by a computed path', () => {
  const project = projects();

  /** What became of each named generator that is not simply rewritten as a helper. */
  function verdicts(code: string, files: Files = {}) {
    const { root } = project({ ...FILES, 'app.js': HEAD + code, ...files });
    const all = discover([], root);
    const { plan, facts, problems } = analyse({ files: all, targets: all });
    assert.deepEqual(problems, []);
    const named = facts.functions.filter((fn) => fn.isGenerator && /^\w+$/.test(fn.name));
    return named
      .flatMap(({ name, uses }) => {
        const { automatic } = plan.findings.find(({ subject }) => subject === name)!;
        if (uses.some(({ kind }) => kind === 'handler')) {
          return `${name} ${automatic ? 'rewritten' : 'registered'}`;
        }
        if (uses.some((use) => use.kind === 'escape' && use.exit.isLoaded)) return `${name} loaded`;
        return automatic ? [] : `${name} left`;
      })
      .sort()
      .join(', ');
  }

  const useAll = (all: string) => `Object.values(${all}).forEach((fn) => app.use(fn));`;
  const FOLLOWED = [
    "fs.readdirSync(dir).forEach((file) => app.use(require(dir + '/' + file)));",
    'for (const file of fs.readdirSync(dir)) app.use(require(`${dir}/${file}`));',
    "for (const file of fs.readdirSync('middleware')) app.use(require(path.resolve('middleware', file)));",
    "app.use(require(process.cwd() + '/middleware/' + process.argv[2]));",
    "function load(at) { for (const name of fs.readdirSync(at)) { const file = at + '/' + name; if (isFolder(file)) load(file); else app.use(require(file)); } }\nload(dir);",
    "function load(name) { app.use(require(path.join(__dirname, name, 'guard'))); }\nload('middleware');",
    'fs.readdirSync(dir).map((file) => path.join(dir, file)).map(require).forEach((fn) => app.use(fn));',
    "const load = require;\napp.use(load('./middleware/guard'));",
    "app.use(module.require('./middleware/guard'));",
    "app.use(require(require.resolve('./middleware/guard')));",
    "const { join, sep } = path;\napp.use(require(join(path.dirname(__filename), 'middleware') + sep + name));",
    "require('glob').sync('middleware/**/*.js').forEach((file) => app.use(require('./' + file)));",
    "require('glob')(dir + '/*.js', (error, files) => files.forEach((file) => app.use(require(file))));",
    "const list = ['./middleware/guard'];\nfor (const name of list) app.use(require(name));",
    "global.rootRequire = (name) => require(__dirname + '/' + name);\napp.use(rootRequire('middleware/guard'));",
    useAll("require('require-dir')('./middleware')"),
    "const requireDir = require('require-dir');\napp.use(requireDir('middleware').guard);",
    useAll("require('require-dir')('./middleware', { recurse: true })"),
    useAll("require('require-all')({ dirname: dir, filter: /(.+)\\.js$/ })"),
    useAll("require('require-directory')(module, './middleware')"),
  ];
  for (const code of FOLLOWED) {
    it(`are seen to be registered by ${code}`, () =>
      assert.equal(verdicts(code), 'guard registered'));
  }

  for (const call of [
    "require('require-dir')()",
    "require('require-directory')(module)",
    "require('require-directory')(module, { recurse: false })",
    "require('require-all')(__dirname)",
  ]) {
    it(`are seen to be registered through an index with ${call}`, () => {
      const index = { 'middleware/index.js': `module.exports = ${call};` };
      assert.equal(verdicts(useAll("require('./middleware')"), index), 'guard registered');
    });
  }

  it('are rewritten as middleware where the loader is their only caller', () => {
    const guard = { 'middleware/guard.js': 'module.exports = function* guard() {};' };
    assert.equal(verdicts(FOLLOWED[0], guard), 'guard rewritten');
  });

  const LOST = [
    "app.use(require(settings.root + '/middleware/' + name));",
    "app.use(require.main.require('./middleware/guard'));",
    "app.use(require('module').createRequire(other)('./middleware/guard'));",
    "app.use(require('middleware/' + name));",
    "import('./middleware/' + name).then(start);",
    "require('include-all')({ dirname: dir });",
    "require('require-all')({ dirname: dir, resolve: (fn) => app.use(fn) });",
    "require('consign')().include('middleware').into(app);",
    "require('koa-anything')(app, { from: dir });",
    "require('mount-koa-routes')(app, './middleware');",
    "jest.requireActual('./middleware/guard');",
    "appRequire('/middleware/guard');",
  ];
  for (const code of LOST) {
    it(`have unknown callers after ${code}`, () => assert.equal(verdicts(code), 'guard loaded'));
  }

  it('have unknown callers beside a loader that is given no path', () => {
    const index = { 'middleware/index.js': "module.exports = require('require-dir-all')();" };
    assert.equal(verdicts('', index), 'guard loaded');
  });

  it('are not meant by a dot that another package is given', () =>
    assert.equal(verdicts('', { 'lib/index.js': "require('split')('.');" }), ''));

  it('have unknown callers in the folders that a framework loads', () => {
    const files = {
      'package.json': '{ "dependencies": { "egg": "1" } }',
      'app/service/user.js': called('user'),
    };
    assert.equal(verdicts('', files), 'user loaded');
  });

  for (const code of [
    'app.use(require(process.argv[2]));',
    'app.use(require(config.middleware));',
    'names.map(require);',
    "require('lazy')(require);",
    "require('require-dir')(process.argv[2]);",
  ]) {
    it(`may be any after ${code}`, () => assert.equal(verdicts(code), 'find loaded, guard loaded'));
  }

  it('may be any, but only for the export that is read', () => {
    const files = {
      'lib/both.js': lines(
        'exports.start = function* start() {};',
        'exports.stop = function* stop() {};',
        "it('runs', function* () { yield exports.start(); yield exports.stop(); });",
      ),
    };
    assert.equal(verdicts('require(process.argv[2]).start();', files), 'start loaded');
  });

  for (const code of [
    'require(process.argv[2]);',
    "use(require(folder + '/package.json'));",
    "use(require(path.join(folder, name + '.json')));",
    "use(require('./config/' + process.env.NODE_ENV));",
    'use(require(process.env.APP_CONFIG));',
    'const config = require(path.resolve(process.argv[2]));\nuse(config);',
    "app.use(require('koa-' + name)());",
    "['cors', 'koa-helmet'].forEach((name) => app.use(require(name)()));",
    'use(require(packageName));',
    "app.use(require('koa-static')(dir));",
    "require('anything')(__dirname);",
    "require('md5')(path.join(dir, name));",
    "if (typeof require === 'function' && require.main === module) delete require.cache[name];",
    '(function (require) { use(require(1)); })(bundle);',
  ]) {
    it(`are not meant by ${code}`, () => assert.equal(verdicts(code), ''));
  }

  it('have unknown callers if the loader does not parse', () => {
    const { root } = project({ ...FILES, 'app.js': "require('./middleware/' + name); (" });
    const files = discover([], root);
    const left = analyse({ files, targets: files }).plan.findings.filter((each) => !each.automatic);
    assert.deepEqual(
      left.map((finding) => [path.basename(finding.path), finding.subject]),
      [['guard.js', 'guard']],
    );
  });
});
