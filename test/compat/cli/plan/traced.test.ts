import assert from 'node:assert/strict';
import fs from 'node:fs';
import { VISIT } from '../../trace/visit';
import { lines, projects, repository } from '../project';

describe('koexist check: with a trace', () => {
  const project = projects();
  const APP = lines(
    "const app = new (require('koa'))();",
    "app.use(require('./old'));",
    "app.use(require('koa-where'));",
    'app.use(async (ctx) => {',
    "  ctx.set('X-Count', ctx.state.count);",
    '});',
    "require('./visit')(app, '/', '/');",
  );
  function traced() {
    const app = project({
      ...VISIT,
      'package.json': '{ "dependencies": { "koa-where": "1" } }',
      'node_modules/koa-where/package.json': '{ "name": "koa-where", "version": "1.0.0" }',
      'node_modules/koa-where/index.js': lines(
        'module.exports = function* (next) {',
        '  this.body = this.origin; yield next;',
        '};',
      ),
      'old.js': 'module.exports = function* (next) { this.state.at = this.origin; yield next; };',
      'app.js': APP,
    }).install();
    app.trace('app.js');
    return app;
  }

  it('adds what only ran, and keeps what both saw as one finding', () => {
    const app = traced();
    const { findings, trace } = app.check();
    assert.deepEqual(trace, { stale: false, changed: [] });
    assert.deepEqual(
      findings.map((found) => [found.path, found.line, found.id, found.traced, found.registered]),
      [
        ['app.js', 5, 'headerValues', 2, undefined],
        ['old.js', 1, 'generatorMiddleware', 1, [{ path: 'app.js', line: 2 }]],
        ['old.js', 1, 'origin', 2, undefined],
        ['package.json', 1, 'legacyDependency', 1, [{ path: 'app.js', line: 3 }]],
        ['node_modules/koa-where/index.js', 2, 'origin', 2, undefined],
      ],
    );
    assert.match(app.run(['check']).stdout, /In dependencies\n\n.*\n +node_modules\/koa-where/);
    assert.deepEqual(app.check('app.js').found, ['app.js:5 headerValues']);
  });

  it('says when it is stale, and follows the places that have moved', () => {
    const app = traced().write({ 'app.js': `\n${APP}`, 'added.js': '' });
    fs.rmSync(app.path('visit.js'));
    const { trace, found } = app.check();
    assert.deepEqual(trace, { stale: true, changed: ['added.js', 'app.js', 'visit.js'] });
    assert.ok(found.includes('app.js:6 headerValues'));
    assert.match(app.run(['check']).stdout, /Trace +stale: added\.js, app\.js, visit\.js/);
  });

  const SET = "  ctx.set('X-Count', ctx.state.count);";
  const EDITS: [about: string, files: object, place?: string][] = [
    ['is quoted otherwise', { 'app.js': APP.replaceAll("'", '"') }, 'app.js:5'],
    [
      'is spread over lines',
      { 'app.js': APP.replace("('X-Count', ", "(\n'X-Count',\n") },
      'app.js:5',
    ],
    ['is edited', { 'app.js': APP.replace('X-Count', 'X-Total') }, 'app.js:5'],
    ['moves to a new file', { 'app.js': APP.replace(SET, ''), 'new.js': SET }, 'new.js:1'],
    ['is removed', { 'app.js': APP.replace(SET, '') }],
    ['is commented out', { 'app.js': APP.replace(SET, `//${SET}`) }],
    ['is mended', { 'app.js': APP.replace('ctx.state.count', 'String($&)') }],
    ['is switched', { 'app.js': APP.replace('))()', '))({ compat: { headerValues: 3 } })') }],
  ];
  for (const [about, files, place] of EDITS) {
    it(`${place ? 'keeps' : 'drops'} a finding whose line ${about}`, () => {
      const { found } = traced()
        .write({ ...files })
        .check();
      const left = found.filter((text) => text.endsWith('headerValues'));
      assert.deepEqual(left, place ? [`${place} headerValues`] : []);
    });
  }

  it('keeps a stale finding through --append, until a new trace clears it', () => {
    const app = traced().write({ 'app.js': `\n${APP}` });
    const idle = [process.execPath, '-e', "require('koa')"];
    app.run(['trace', '--append', '--', ...idle]);
    assert.ok(app.check().found.includes('app.js:6 headerValues'));
    app.run(['trace', '--', ...idle]);
    assert.ok(!app.check().found.includes('app.js:6 headerValues'));
  });

  it('keeps middleware that only the trace saw until its cause is gone', () => {
    const USE = "app.use(require('house')[process.argv[2]]());";
    const code = lines("const app = new (require('koa'))();", USE);
    const app = project({
      'node_modules/house/package.json': '{ "name": "house", "version": "1.0.0" }',
      'node_modules/house/index.js': 'exports.guard = () => function* (next) { yield next; };',
      'app.js': code,
    }).install();
    app.trace('app.js', 'guard');
    const foundIn = (text: string) => app.write({ 'app.js': text }).check().found;
    assert.deepEqual(foundIn(`// A note.\n${code}`), ['app.js:3 legacyMiddleware']);
    assert.deepEqual(foundIn(code.replace(USE, '')), []);
    assert.deepEqual(foundIn(code.replace(/use\((.*)\);/, "use(require('koa-convert')($1));")), []);
    app.write({ 'node_modules/house/index.js': 'exports.guard = () => (ctx, next) => next();' });
    assert.deepEqual(foundIn(code), []);
  });

  it('advises nothing on stock Koa 3 that only koexist has', () => {
    const app = traced().write({ 'old.js': 'module.exports = (ctx, next) => next();' });
    app.write({
      'package.json': '{}',
      'app.js': APP.replace("app.use(require('koa-where'));", ''),
    });
    fs.rmSync(app.path('node_modules/koa'));
    app.link('node_modules/koa', `${repository}/node_modules/koa3`);
    const { stdout } = app.run(['check']);
    assert.match(stdout, /headerValues[^]*then delete \.koexist\/trace\.json/);
    assert.doesNotMatch(stdout, /compat|koexist trace/i);
    fs.rmSync(app.path('.koexist/trace.json'));
    assert.equal(app.check().status, 0);
  });

  it('is not stale when files are only touched, or the project is moved', () => {
    const moved = project();
    fs.cpSync(traced().root, moved.root, { recursive: true, verbatimSymlinks: true });
    assert.equal(moved.check().trace.stale, false);
  });

  it('keeps traced findings in the baseline of a checkout that has no trace', () => {
    const app = traced();
    app.check('--update-baseline');
    const before = app.read('koexist-baseline.jsonl');
    fs.rmSync(app.path('.koexist'), { recursive: true });
    assert.deepEqual(app.check().baseline, { fixed: 0 });
    app.check('--update-baseline');
    assert.equal(app.read('koexist-baseline.jsonl'), before);

    app.write({ 'app.js': APP.replace('ctx.state.count', "'1'") }).trace('app.js');
    const { status, baseline } = app.check();
    assert.deepEqual([status, baseline], [0, { fixed: 1 }]);
  });
});
