import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { lines, projects, repository } from '../cli/project';
import { VISIT } from './visit';

describe('koexist trace: what is recorded', () => {
  const project = projects();
  const START = "const app = require('koa')();";

  it('gives each legacy middleware with its registration, its definition and a count', () => {
    const app = project({
      'old.js': lines('', 'module.exports = function* (next) { yield next; };'),
      'app.js': lines(
        START,
        "for (const _ of [1, 2]) app.use(require('./old'));",
        'app.use(async (ctx, next) => next());',
        'app.use(function (next) { return function* () { yield next; }; });',
        "app.use(require('./old').bind(null));",
      ),
    }).install();
    assert.deepEqual(app.trace('app.js'), [
      'app.js:2 legacyMiddleware ×2',
      'app.js:4 legacyMiddleware ×1',
      'app.js:5 legacyMiddleware ×1',
    ]);
    const definitions = app
      .places()
      .map(({ definition }) => `${definition.path}:${definition.line}`);
    assert.deepEqual(definitions, ['old.js:2', 'app.js:4', 'old.js:2']);
  });

  it('gives the registration of a generator that only a call reveals', () => {
    const app = project({
      ...VISIT,
      'app.js': lines(
        START,
        'const traced = (fn) => function () { return fn.apply(this, arguments); };',
        'app.use(traced(async (ctx, next) => next()));',
        'app.use(traced(function* () { this.body = 1; }));',
        "require('./visit')(app, '/', '/');",
      ),
    }).install();
    assert.deepEqual(app.trace('app.js'), ['app.js:4 legacyMiddleware ×1']);
  });

  for (const alias of ['koa-router5', 'koa-router7', '@koa/router']) {
    it(`gives the line that added each handler to ${alias}`, function () {
      if (alias === '@koa/router' && parseInt(process.versions.node) < 20) this.skip();
      const app = project({
        ...VISIT,
        'show.js': 'module.exports = function* () { this.body = 1; };',
        'app.js': lines(
          START,
          "const router = new (require('koa-router'))();",
          "router.param('id', function* (id, next) { yield next; });",
          "router.get('/old/:id', require('./show'));",
          "router.get('/new', async (ctx) => { ctx.body = 1; });",
          'app.use(router.routes());',
          "router.get('/late', function* () { this.body = 1; });",
          "require('./visit')(app, '/late');",
        ),
      }).install({ 'koa-router': alias });
      const rows = alias === 'koa-router5' ? [3, 4, 6, 7] : [3, 4, 7];
      const expected = rows.map((line) => `app.js:${line} legacyMiddleware ×1`);
      assert.deepEqual(app.trace('app.js'), expected);
    });
  }

  it("keeps a dependency's places apart from the app's", () => {
    const app = project({
      ...VISIT,
      'node_modules/@acme/where/index.js': lines(
        'module.exports = function* () {',
        '  this.body = this.origin;',
        '};',
      ),
      'app.js': lines(START, "app.use(require('@acme/where'));", "require('./visit')(app, '/');"),
    }).install();
    const { stderr } = app.run(['trace', '--', process.execPath, 'app.js']);
    assert.match(stderr, /1 place in the app and 1 in dependencies/);
    const [registration, difference] = app.places();
    assert.equal(registration.dependency, undefined);
    assert.equal(registration.definition.dependency, '@acme/where');
    const { id, line, dependency } = difference;
    assert.deepEqual([id, line, dependency], ['origin', 2, '@acme/where']);
  });

  it('tells what each toPromise call was given', () => {
    const app = project({
      'app.js': lines(
        "const { toPromise } = require('koa/compat');",
        'const thunk = (done) => done();',
        'for (const value of [Promise.resolve(), Promise.resolve(), thunk]) toPromise(value);',
        'toPromise([]); toPromise({}); toPromise(function* () {}); toPromise(7).catch(() => {});',
        'toPromise([Promise.resolve(), 1]); toPromise([Promise.resolve(), thunk]);',
      ),
    }).install();
    app.trace('app.js');
    assert.deepEqual(
      app.places().map(({ line, kind, count }) => `${line} ${kind} ×${count}`),
      [
        ...['3 thunk ×1', '3 promise ×2'],
        ...['4 array ×1', '4 object ×1', '4 generator ×1', '4 other ×1'],
        ...['5 promises ×1', '5 array ×1'],
      ],
    );
  });

  it('stores nothing of a request, and does not grow with their number', () => {
    const app = project({
      ...VISIT,
      'app.js': lines(
        "const fs = require('fs');",
        `${START} app.silent = true;`,
        'app.use(async (ctx) => {',
        '  ctx.throw(`secret\\n    at secret (${__filename}:${ctx.query.n}:1)`, 400);',
        '});',
        'const folder = process.env.KOEXIST_TRACE;',
        'const journal = () => fs.readFileSync(`${folder}/${fs.readdirSync(folder)[0]}`);',
        'const paths = Array.from({ length: 50 }, (_, n) => `/secret?n=${n + 1}`);',
        "require('./visit')(app, paths[0]).then(async () => {",
        '  const { length } = journal();',
        "  await require('./visit')(app, ...paths);",
        "  console.log(journal().length - length, journal().includes('secret'));",
        '});',
      ),
    }).install();
    assert.equal(app.run(['trace', '--', process.execPath, 'app.js']).stdout, '0 false\n');
    assert.deepEqual(app.traced(), ['app.js:4 throwArguments ×51']);
    assert.doesNotMatch(app.read('.koexist/trace.json'), /secret/);
  });

  it('records under fake timers and a stubbed fs, and leaves stack traces alone', () => {
    const app = project({
      'app.js': lines(
        `const sinon = require(${JSON.stringify(require.resolve('sinon'))});`,
        "const Koa = require('koa');",
        'sinon.useFakeTimers();',
        "sinon.stub(require('fs'), 'writeSync').throws();",
        'Error.stackTraceLimit = 0;',
        "const mine = (Error.prepareStackTrace = () => 'mine');",
        'debugger;',
        'new Koa().use(sinon.spy(function* () {}));',
        'process.exit(Error.stackTraceLimit + (Error.prepareStackTrace !== mine));',
      ),
    }).install();
    assert.deepEqual(app.trace('app.js'), ['app.js:8 legacyMiddleware ×1']);
  });

  it('loads no recorder, prints nothing and writes nothing when it is off', () => {
    const app = project({
      ...VISIT,
      'app.js': lines(
        START,
        "app.use(function* () { this.origin; this.redirect('back'); });",
        "require('./visit')(app, '/').then(() => console.log(Object.keys(require.cache).join()));",
      ),
    }).install();
    const { stdout, stderr } = app.node('--pending-deprecation', 'app.js');
    assert.equal(stderr, '');
    assert.ok(stdout.includes(path.join(repository, 'dist/runtime.js')));
    assert.doesNotMatch(stdout, /compat.(trace|cli)|@babel/);
    assert.equal(fs.existsSync(app.path('.koexist')), false);
  });
});
