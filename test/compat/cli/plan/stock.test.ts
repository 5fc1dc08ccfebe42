import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { VISIT } from '../../trace/visit';
import { lines, projects, repository, type Files } from '../project';

const HOUSE = {
  'node_modules/house/package.json': '{ "name": "house", "version": "1.0.0" }',
  'node_modules/house/index.js': lines(
    'exports.guard = () => function* (next) { yield next; };',
    'exports.fresh = () => (ctx, next) => next();',
    'exports.setUp = (app) => app.use(exports.guard());',
    "exports.hidden = () => eval('(function* (next) { yield next; })');",
  ),
};
const CELLAR = {
  'node_modules/cellar/package.json': '{ "name": "cellar", "version": "1.0.0" }',
  'node_modules/cellar/index.js': 'exports.guard = () => function* (next) { yield next; };',
};
const OK = "(ctx) => { ctx.body = 'ok'; }";
const OLD = "function* () { this.body = 'ok'; }";
const CONVERT = "require('koa-convert')";
const MIXED = "require('koexist/compat').mixed";
const ROUTER = "require('koa-router')";

interface Case {
  /** The code that fails, and the same once the advice is followed. */
  code: [before: string, after: string];
  id: string;
  advice: RegExp;
  /** Each package's alias in test/ecosystem. */
  packages?: Record<string, string>;
  /** It is broken on koexist too. */
  onKoexist?: boolean;
}

const routed = (router: string, route: string) => `app.use(${router}.get(${route}).routes());`;
const V15 = { 'koa-router': '@koa/router' };
const V5 = { 'koa-router': 'koa-router5' };
const NEW = `new (${ROUTER})()`;

const CASES: Record<string, Case> = {
  'a generator from a package that does not name Koa': {
    code: [
      `app.use(require('house').guard()).use(${OK});`,
      `app.use(${CONVERT}(require('house').guard())).use(${OK});`,
    ],
    id: 'legacyDependency',
    advice: /wrap its middleware in koa-convert/,
  },
  'a package that is handed the app': {
    code: [
      `require('house').setUp(app); app.use(${OK});`,
      `app.use(require('house').fresh()).use(${OK});`,
    ],
    id: 'legacyDependency',
    advice: /^Upgrade house 1\.0\.0/,
  },
  'a package that is loaded by a computed name': {
    code: [`app.use(require('CELLAR'.toLowerCase()).guard()).use(${OK});`, `app.use(${OK});`],
    id: 'legacyDependency',
    advice: /^Upgrade cellar 1\.0\.0/,
  },
  'a package that cannot be read': {
    code: [
      `app.use(require('house').hidden()).use(${OK});`,
      `app.use(${CONVERT}(require('house').hidden())).use(${OK});`,
    ],
    id: 'unverifiedMiddleware',
    advice: /^Wrap it in koa-convert.*house could not be verified/,
  },
  'a generator on stock Koa 3': {
    code: [`app.use(${OLD});`, `app.use(${OK});`],
    id: 'droppedGenerator',
    advice: /^Rewrite it .* stock Koa 3 does not run generators/,
  },
  'a generator in a file that may have a runner of its own': {
    code: [`app.use(${OLD}); app.kind = 'effect';`, `app.use(${OK}); app.kind = 'effect';`],
    id: 'generatorMiddleware',
    advice: /^Rewrite it/,
  },
  'a generator in koa-compose 4': {
    code: [
      `app.use(require('koa-compose')([${OLD}]));`,
      `app.use(require('koa-compose')([${CONVERT}(${OLD})]));`,
    ],
    id: 'droppedGenerator',
    advice: /or wrap it in koa-convert: koa-compose 4/,
    packages: { 'koa-compose': 'koa-compose' },
    onKoexist: true,
  },
  'an old route in koa-mount 4': {
    code: [
      `app.use(require('koa-mount')('/in', require('koa-route').get('/', ${OLD})));`,
      `app.use(require('koa-mount')('/in', ${CONVERT}(require('koa-route').get('/', ${OLD}))));`,
    ],
    id: 'droppedGenerator',
    advice: /^Upgrade its package, or wrap it in koa-convert: koa-mount 4/,
    packages: { 'koa-mount': 'koa-mount', 'koa-route': 'koa-route' },
    onKoexist: true,
  },
  'koa-router 5 in koa-mount 4': {
    code: [
      `app.use(require('koa-mount')('/in', ${NEW}.get('/', ${OLD}).routes()));`,
      `app.use(require('koa-mount')('/in', ${MIXED}(${NEW}).get('/', ${OLD}).routes()));`,
    ],
    id: 'droppedGenerator',
    advice: /^Wrap the router in mixed/,
    packages: { ...V5, 'koa-mount': 'koa-mount' },
    onKoexist: true,
  },
  'a new router in koa-mount 1': {
    code: [
      `app.use(require('koa-mount')('/in', ${NEW}.get('/', ${OK}).routes()));`,
      `app.use(require('koa-mount')('/in', ${MIXED}(${NEW}).get('/', ${OK}).routes()));`,
    ],
    id: 'misplacedAsync',
    advice: /^Wrap the router in mixed/,
    packages: { 'koa-router': 'koa-router7', 'koa-mount': 'koa-mount1' },
    onKoexist: true,
  },
  'async middleware in koa-compose 2': {
    code: [
      `app.use(require('koa-compose')([async ${OK}]));`,
      `app.use(require('koa-compose')([${CONVERT}.back(async ${OK})]));`,
    ],
    id: 'misplacedAsync',
    advice: /convert\.back\(\).*koa-compose 2 can only call generators/,
    packages: { 'koa-compose': 'koa-compose2' },
    onKoexist: true,
  },
  'an async handler on koa-router 5.1': {
    code: [routed(NEW, `'/', async ${OK}`), routed(NEW, `'/', ${CONVERT}.back(async ${OK})`)],
    id: 'misplacedAsync',
    advice: /convert\.back\(\)/,
    packages: { 'koa-router': 'koa-router5.1' },
    onKoexist: true,
  },
  'an async handler on koa-router 5, on stock Koa': {
    code: [
      `app.use(${CONVERT}(${NEW}.get('/', async ${OK}).routes()));`,
      routed(`${MIXED}(${NEW})`, `'/', async ${OK}`),
    ],
    id: 'misplacedAsync',
    advice: /^Wrap the router in mixed/,
    packages: V5,
  },
  'a generator handler on a new router, on stock Koa': {
    code: [routed(NEW, `'/', ${OLD}`), routed(`${MIXED}(${NEW})`, `'/', ${OLD}`)],
    id: 'droppedGenerator',
    advice: /^Wrap the router in mixed/,
    packages: { 'koa-router': 'koa-router7' },
  },
  'a router without new': {
    code: [routed(`${ROUTER}()`, `'/', ${OK}`), routed(NEW, `'/', ${OK}`)],
    id: 'refusedRouter',
    advice: /^Write new Router\(\)/,
    packages: V15,
  },
  'a router that is given the app': {
    code: [`app.use(${ROUTER}(app)); app.get('/', ${OK});`, routed(NEW, `'/', ${OK}`)],
    id: 'refusedRouter',
    advice: /move the routes to it/,
    packages: { 'koa-router': 'koa-router7' },
    onKoexist: true,
  },
  'a route that is left on the app': {
    code: [`app.use(${NEW}.routes()); app.get('/', ${OK});`, routed(NEW, `'/', ${OK}`)],
    id: 'refusedRouter',
    advice: /move the routes to it/,
    packages: V5,
    onKoexist: true,
  },
  'an optional parameter': {
    code: [routed(NEW, `'/:scope?', ${OK}`), routed(NEW, `'/{:scope}', ${OK}`)],
    id: 'refusedPath',
    advice: /^Write \{\/:name\} for \/:name\?/,
    packages: V15,
  },
  'a path in a table': {
    code: [
      `for (const { path } of [{ path: '*' }]) ${routed(NEW, `path, ${OK}`)}`,
      `for (const { path } of [{ path: '(.*)' }]) ${routed(NEW, `path, ${OK}`)}`,
    ],
    id: 'refusedPath',
    advice: /^Write \(\.\*\) for \*/,
    packages: { 'koa-router': 'koa-router12' },
  },
  'a path in pieces, after a name': {
    code: [
      routed(NEW, `'all', '/'.trim() + '/(.*)', ${OK}`),
      routed(NEW, `'all', '/'.trim() + '{*rest}', ${OK}`),
    ],
    id: 'refusedPath',
    advice: /refuses this path/,
    packages: V15,
  },
  'a prefix': {
    code: [
      routed(`new (${ROUTER})({ prefix: '/:lang?' })`, `'/', ${OK}`),
      routed(`new (${ROUTER})({ prefix: '{/:lang}' })`, `'/', ${OK}`),
    ],
    id: 'refusedPath',
    advice: /refuses this path/,
    packages: V15,
  },
  'a status that comes third': {
    code: [
      "app.use((ctx) => ctx.throw({ a: 1 }, 'ok', 400));",
      "app.use((ctx) => ctx.throw(400, { a: 1 }, 'ok'));",
    ],
    id: 'throwArguments',
    advice: /^Put the status first/,
  },
};

describe('koexist check: what stands before stock Koa 3', () => {
  const project = projects();
  const source = (code: string) =>
    lines("const app = new (require('koa'))();", code, 'module.exports = app;');
  function install(code: string, koa: string, packages = {}, files: Files = {}) {
    const names = ['house', 'cellar', ...Object.keys(packages)];
    const dependencies = Object.fromEntries(names.map((name) => [name, '*']));
    const app = project({
      ...HOUSE,
      ...CELLAR,
      'package.json': JSON.stringify({ dependencies }),
      'node_modules/visit.js': VISIT['visit.js'],
      'app.js': source(code),
      ...files,
    }).install(packages);
    fs.rmSync(app.path('node_modules/koa'));
    return app
      .link('node_modules/koa', path.join(repository, koa))
      .link('node_modules/koexist', repository)
      .link('node_modules/koa-convert', path.join(repository, 'node_modules/koa-convert'));
  }
  const VISIT_IT =
    "require('visit')(require('./app'), process.argv[1]).then(([a]) => console.log(a))";

  for (const [about, { code, id, advice, packages, onKoexist }] of Object.entries(CASES)) {
    it(`finds ${about}, and nothing of the kind once its advice is followed`, function () {
      // @koa/router 15 needs Node 20.
      if (packages === V15 && parseInt(process.versions.node) < 20) this.skip();
      this.timeout(30_000);
      const app = install(code[0], onKoexist ? '.' : 'node_modules/koa3', packages);
      const answer = () =>
        app.node('-e', VISIT_IT, code[0].includes('/in') ? '/in' : '/').stdout.trim();
      assert.notEqual(answer(), 'ok');
      const found = app.check().findings.find((finding) => finding.id === id);
      assert.match(found?.fix ?? 'nothing', advice);

      app.write({ 'app.js': source(code[1]) });
      assert.equal(answer(), 'ok');
      // What is left runs as it is, and has advice of its own.
      const stays = ({ id: other, subject }) =>
        other !== id && (/^generator|^needless/.test(other) || subject in (packages ?? {}));
      assert.deepEqual(
        app.check().findings.filter((finding) => !stays(finding)),
        [],
      );
    });
  }

  it('puts what is broken ahead of all else, in check and last in migrate', () => {
    const twice = 'function* (next) { yield next; yield next; }';
    const code = `app.use(${OLD});\napp.use(require('koa-compose')([${twice}]));`;
    const app = install(code, '.', { 'koa-compose': 'koa-compose' });
    const { findings, summary } = app.check();
    assert.deepEqual([findings[0].id, findings[0].broken], ['droppedGenerator', true]);
    assert.equal(summary.nextStep, 'Mend the 1 finding under "Broken now".');
    assert.match(app.run(['check']).stdout, /^Broken now\n\n.*\n +app\.js:3:9 +droppedGenerator/);
    assert.match(app.run(['migrate', '--write']).stdout, /Broken now \(1\)\napp\.js:3:9 .*\n.*\n$/);
  });

  it('advises no upgrade of a router that is new enough to refuse the app', () => {
    const code = `app.use(${ROUTER}(app)); app.get('/', ${OK});`;
    const { findings } = install(code, '.', { 'koa-router': 'koa-router7' }).check();
    assert.deepEqual([...new Set(findings.map(({ id }) => id))], ['refusedRouter']);
  });

  it('takes a mount with no prefix for no container', () => {
    const app = install(`app.use(require('koa-mount')(${OLD}));`, '.', {
      'koa-mount': 'koa-mount',
    });
    assert.equal(app.node('-e', VISIT_IT, '/').stdout, 'ok\n');
    assert.deepEqual(app.check().found, ['app.js:2 generatorMiddleware']);
  });

  it('says that middleware of a package that is not installed could not be verified', () => {
    const app = install("app.use(require('house').fresh());", '.');
    assert.equal(app.check().status, 0);
    fs.rmSync(app.path('node_modules/house'), { recursive: true });
    assert.match(app.check().findings[0].fix, /^Install the dependencies.* it is not installed/);
  });

  it('reads scripts and the configuration of Mocha', () => {
    const scripts = { test: 'KOEXIST_COMPAT=3,origin=1 mocha -r koa/mocha --config ci.yml' };
    const app = project({
      'package.json': JSON.stringify(
        { description: 'koa/mocha', scripts, mocha: { require: ['koa/mocha'] } },
        null,
        2,
      ),
      'ci.yml': '# co-mocha\nrequire: koa/mocha',
      'test/mocha.opts': '--require co-mocha\n--require koexist/mocha',
    });
    assert.deepEqual(app.check().found, [
      'ci.yml:2 koexistImport',
      'package.json:4 koexistImport',
      'package.json:4 oldSetting',
      'package.json:8 koexistImport',
      'test/mocha.opts:1 legacyDependency',
    ]);
  });

  it('finds generator tests that nothing runs', () => {
    const manifest = (test: string) => ({
      'package.json': JSON.stringify({ scripts: { test }, devDependencies: { mocha: '10' } }),
    });
    const app = project({ ...manifest('mocha'), 'test.js': "it('a', function* () {});" });
    assert.deepEqual(app.check().found, ['test.js:1 droppedGenerator', 'test.js:1 generatorTest']);
    assert.match(app.check().findings[0].fix, /--require koexist\/mocha/);
    app.write(manifest('mocha --require koexist/mocha'));
    assert.deepEqual(app.check().found, ['test.js:1 generatorTest']);
  });

  it('finds the settings that stock Koa 3 ignores', () => {
    const found = (code: string) =>
      project({ 'a.js': `const Koa = require('koa');\n${code}` }).check().found;
    assert.deepEqual(found('new Koa({ compat: { version: 3, ip: 1 } });'), ['a.js:2 oldSetting']);
    assert.deepEqual(found('new Koa().experimental = true;'), ['a.js:2 oldSetting']);
    assert.deepEqual(found('new Koa({ compat: 3 });'), []);
  });

  it('has migrate put the status first in every form of throw and assert', () => {
    const calls = (args: string) =>
      ['throw({}, ', 'assert.equal(1, 2, ', 'assert.ok(1, ', 'assert.fail('].map(
        (start) => `app.use((ctx) => ctx.${start}${args}));`,
      );
    const app = install(calls("'text', 400").join('\n'), '.');
    assert.match(
      app.run(['migrate', '--write']).stdout,
      /4 {2}uses of the behaviour throwArguments/,
    );
    const expected = calls("400, 'text'").join('\n').replace('{}, 400', '400, {}');
    assert.equal(app.read('app.js'), source(expected));
  });

  it('counts one use as one', () => {
    const app = install("require('co')(function* () {});", '.');
    assert.match(app.run(['migrate']).stdout, /1 {2}generator helper\n {2}1 {2}use of co\n/);
  });
});
