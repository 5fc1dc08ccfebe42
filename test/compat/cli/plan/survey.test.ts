import assert from 'node:assert/strict';
import path from 'node:path';
import { survey } from '../../../../compat/cli/plan/survey';
import { discover } from '../../../../compat/cli/project/discover';
import { lines, projects } from '../project';

const APP = "const Koa = require('koa'), co = require('co'), app = new Koa();";

describe('survey', () => {
  const project = projects();

  function surveyOf(sources: Record<string, string>, dependencies = {}) {
    const { root } = project({ ...sources, 'package.json': JSON.stringify({ dependencies }) });
    const files = discover([], root);
    const result = survey({ files, targets: files });
    assert.deepEqual(result.problems, []);
    return result;
  }

  /** Each finding as its id, with a `!` if it has to be fixed by hand. */
  function found(code: string, dependencies = {}, others = {}) {
    const { findings } = surveyOf({ 'app.js': lines(APP, code), ...others }, dependencies);
    return findings.map(({ id, automatic }) => id + (automatic ? '' : '!')).join(' ');
  }

  it("leaves redirect('back') on stock Koa 2, which has no back()", () => {
    const code = "app.use(async (ctx) => ctx.redirect('back'));";
    assert.equal(found(code, { koa: '^2.0.0' }), 'redirectBack!');
    assert.equal(found(code, { koa: '^1.0.0' }), 'redirectBack');
  });

  it('lists a generator whose second argument the running app cannot tell', () => {
    const listed = (code) => found(`const { legacy } = require('koa/compat'); app.use(${code});`);
    const UNCLEAR = 'generatorMiddleware! secondArgument! koexistImport!';
    const HANDS_ON = 'function* (next, role) { check(this, role); yield next; }';
    assert.equal(listed(HANDS_ON), UNCLEAR);
    assert.equal(listed('function* (...args) { yield inner.apply(this, args); }'), UNCLEAR);
    assert.doesNotMatch(listed(`legacy(${HANDS_ON})`), /secondArgument/);
    assert.doesNotMatch(
      listed('function* (next, open) { if (open) yield next; }'),
      /secondArgument/,
    );
    assert.doesNotMatch(
      listed('function* (next, c) { c.body = 1; yield next; }'),
      /secondArgument/,
    );
  });

  it('finds an uncalled helper that only waits for several calls', () => {
    const code = 'exports.both = function* (id) { return yield [db.user(id), db.cart(id)]; };';
    assert.equal(found(code), 'generatorHelper!');
  });

  describe('in a project that makes no app', () => {
    const MIDDLEWARE = 'module.exports = function* (next) { yield next; };';
    const ALONE: [about: string, code: string, isAutomatic: boolean, dependencies?: object][] = [
      ['middleware', MIDDLEWARE, true, { koa: '^1.0.0', redis: '^2.0.0' }],
      ['middleware beside koa-compose 2', MIDDLEWARE, false, { koa: '1', 'koa-compose': '2' }],
      ["a framework's middleware", MIDDLEWARE, false, { egg: '^1.0.0' }],
      ['what a library is given', "require('lib').use(function* (next) { yield next; });", false],
      ['a method', 'module.exports = class { *run(next) { yield next; } };', false],
      ['what may be a helper', 'exports.show = function* () { this.body = 1; };', false],
    ];
    for (const [about, code, isAutomatic, dependencies] of ALONE) {
      it(`${isAutomatic ? 'rewrites' : 'leaves'} ${about}`, () => {
        const { findings } = surveyOf({ 'index.js': code }, dependencies);
        assert.deepEqual(
          findings.map(({ automatic }) => automatic),
          [isAutomatic],
        );
      });
    }
  });

  const CASES: [about: string, code: string, expected: string, dependencies?: object][] = [
    ['modern code', 'app.use(async (ctx, next) => { ctx.throw(400, "a"); await next(); });', ''],
    ['Koa.call(this)', 'function App() { Koa.call(this); }', 'callWithoutNew!'],
    [
      'a subclass',
      'class App extends Koa {}\nnew App().use(function* () {});',
      'generatorMiddleware',
    ],
    [
      'methods under computed names',
      'class App extends Koa {}\nconst a = new App();\nfor (const b of [Koa, String, JSON.stringify]) a[c] = b;\na.start();',
      '',
    ],
    [
      'use on an unknown app',
      'other.use(function* () { throw new Error(); });',
      'generatorMiddleware!',
    ],
    [
      'a callback that waits',
      'other.onStart(function* () { yield sleep(); });',
      'generatorHelper!',
    ],
    ['app.middleware', 'app.middleware.push(function* () {});', 'generatorMiddleware'],
    [
      'a list of middleware',
      '[function* () {}].forEach((fn) => app.use(fn));',
      'generatorMiddleware',
    ],
    [
      'Koa 0 middleware',
      'app.use(function (next) {\nreturn function* () { yield next; }; });',
      'legacySignature! generatorHelper!',
    ],
    ['async (next)', 'app.use(async function (next) { await next; });', 'legacySignature!'],
    ['this in async middleware', 'app.use(async function () { this.body = 1; });', 'contextThis'],
    [
      'this beside a pattern',
      'app.use(async function ({ url }) { this.body = url; });',
      'contextThis!',
    ],
    ['a bound this', 'app.use(async function (ctx) { this.log(ctx); }.bind(console));', ''],
    [
      'a half-converted generator',
      'app.use(function* (ctx, next) { yield next(); });',
      'generatorMiddleware!',
    ],
    [
      'a forgotten yield before return',
      'function* a() { yield b(); }\napp.use(function* () { return a(); });',
      'generatorHelper! generatorMiddleware!',
    ],
    ['app.get of koa-router 4', 'app.get("/", function* () {});', 'generatorHandler!'],
    [
      'koa-route 2',
      'app.use(require("koa-route").get("/", function* () {}));',
      'generatorHandler!',
      { 'koa-route': '^2.4.2' },
    ],
    [
      'koa-route 4',
      'app.use(require("koa-route").get("/", function* () {}));',
      'generatorHandler',
      { 'koa-route': '^4' },
    ],
    [
      'koa-compose 4',
      'require("koa-compose")([function* () {}]);',
      'generatorMiddleware',
      { 'koa-compose': '4' },
    ],
    [
      'koa-router 5 on stock Koa 2',
      'app.use(require("koa-router")().get("/", function* () {}).routes());',
      'generatorHandler!',
      { koa: '2', 'koa-router': '5' },
    ],
    ['co 3', 'co(function* () { yield wait(); })();', 'generatorHelper', { co: '^3.1.0' }],
    [
      'co 3, with what may be a callback',
      'co(function* () { yield wait(); })(other);',
      'generatorHelper!',
      { co: '^3.1.0' },
    ],
    ['a co that is not co', '((co) => co(1))(String);', ''],
    ['a local it', '((it) => it("a", function* () { yield 1; }))(other);', ''],
    [
      'a saga',
      'require("redux-saga");\nexports.a = function* () { const b = yield call(c); };',
      '',
    ],
    ['an exported iterator', 'exports.ids = function* (n) { while (true) yield n++; };', ''],
    [
      'an uncalled generator that may be a handler',
      "exports.get = function* (name) { yield this.render('user', { name }); };",
      'generatorHelper!',
    ],
    ['a yielded variable', 'exports.run = function* (job) { yield job; };', 'generatorHelper!'],
    ['a yielded template', 'exports.rows = function* (a) { yield `${a}`; yield a; };', ''],
    ['a delegation to an array', 'exports.all = function* (a, b) { yield* [a, b]; };', ''],
    ['the class of generators', 'exports.Kind = function* () {}.constructor;', ''],
    [
      'koa-router 5.1',
      'app.use(require("koa-router")().get("/", function* () {}).routes());',
      'generatorHandler!',
      { 'koa-router': '~5.1.2' },
    ],
    [
      'koa-router 5.2',
      'app.use(require("koa-router")().get("/", function* () {}).routes());',
      'generatorHandler',
      { 'koa-router': '~5.2.1' },
    ],
    [
      'an exported helper',
      'exports.find = function* (id) { return yield db.find(id); };',
      'generatorHelper!',
    ],
    [
      'a model method',
      'define({ classMethods: { *byName() {} } });\nit("a", function* () { yield User.byName(); });',
      'generatorHelper generatorTest',
    ],
    [
      'a Mongoose static',
      'new (require("mongoose").Schema)().statics.byName = function* () {};\nit("a", function* () { yield User.byName(); });',
      'generatorHelper generatorTest',
    ],
    [
      'a yield* that a loader may connect',
      'exports.find = function* () {};\nit("a", function* () { yield exports.find(); });\nexports.b = function* () { this.body = yield* this.service.find(); };',
      'generatorHelper! generatorTest generatorMiddleware!',
    ],
    [
      'a variable that is reused',
      'var a = new Koa();\na.use(function* () {});\na = serve(a);',
      'generatorMiddleware',
    ],
    ['origin in an error listener', 'app.on("error", (error, ctx) => ctx.origin);', 'origin'],
    ['a destructured origin', 'app.use(({ origin }) => origin);', 'origin!'],
    ['origin on an unseen ctx', 'exports.a = (ctx) => ctx.origin;', 'origin!'],
    ['origin on anything else', 'exports.a = (url) => [url.origin, location.origin];', ''],
    ['origin on Koa 3', 'app.use((ctx) => ctx.origin);', '', { koa: '^3.0.0' }],
    [
      'origin when the apps differ',
      'new Koa({ compat: { origin: 3 } }).use((ctx) => ctx.origin);',
      'origin!',
    ],
    ['origin in an unknown mode', 'new Koa({ compat: mode }).use((ctx) => ctx.origin);', 'origin!'],
    [
      'throw on Koa 3',
      'app.use((ctx) => ctx.throw("a", 400));',
      'throwArguments!',
      { koa: '^3.0.0' },
    ],
    ['a header with a fallback', 'app.use((ctx) => ctx.response.get("A") ?? "");', ''],
    ['koa/compat', 'require("koa/compat");', 'koexistImport!', { koa: 'npm:koexist' }],
    ['koexist/compat', 'require("koexist/compat");', ''],
  ];
  for (const [about, code, expected, dependencies] of CASES) {
    it(`finds ${expected || 'nothing'} in ${about}`, () =>
      assert.equal(found(code, dependencies), expected));
  }

  for (const specifier of ['./lib', './lib/index.js', 'lib', '@/lib', '#lib']) {
    it(`sees a caller that imports ${specifier}`, () => {
      const helper =
        "exports.find = function* () {};\nit('a', function* () { yield exports.find(); });";
      const code = `require('${specifier}').find().next();`;
      assert.equal(found(code, {}, { 'lib/index.ts': helper }), 'generatorHelper! generatorTest');
    });
  }

  it('counts middleware by style, and names each finding by something that survives a move', () => {
    const { findings, middleware } = surveyOf({
      'app.js': lines(
        APP,
        "const router = require('@koa/router')();",
        "router.get('/users', async (ctx) => {}, function* () {});",
        'app.use(function* logger(next) {',
        '  this',
        "    .throw('Gone', 410);",
        '});',
      ),
    });
    assert.deepEqual(middleware, { legacy: 2, modern: 1 });
    assert.deepEqual(
      findings.map(
        (finding) => `${path.basename(finding.path)}:${finding.line} ${finding.subject}`,
      ),
      ["app.js:3 router.get('/users')", 'app.js:4 logger', "app.js:6 .throw('Gone')"],
    );
  });

  it('ends on values that refer to themselves', () => {
    const code = lines(
      'let list = [], fn = function () {}, object = {};',
      'for (;;) { list = list.map((x) => [x]).concat([list]); list.push(list); }',
      'for (;;) { fn = fn.bind(null, 1); fn = co.wrap(fn); fn(fn); fn.call.call(fn); }',
      'for (;;) { object = Object.create(object); object.a = { ...object }; }',
      'app.use(list); app.use(function* () { yield [list, object]; });',
    );
    assert.equal(found(code), 'co! generatorMiddleware');
  });

  it('leaves alone what is mixed with more values than it follows', () => {
    const handlers = Array.from({ length: 1100 }, () => 'add(function* () { this.body = 1; });');
    const { findings } = surveyOf({
      'app.js': lines(APP, 'const add = (fn) => app.use(fn);', ...handlers),
    });
    assert.equal(findings.length, 1100);
    assert.match(findings.at(-1)!.reason!, /too many other values/);
  });
});
