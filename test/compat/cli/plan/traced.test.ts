import assert from 'node:assert/strict';
import fs from 'node:fs';
import { VISIT } from '../../trace/visit';
import { lines, projects } from '../project';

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

  it('says when it is stale, and drops the places that may have moved', () => {
    const app = traced().write({ 'app.js': `\n${APP}`, 'added.js': '' });
    fs.rmSync(app.path('visit.js'));
    const { trace, found } = app.check();
    assert.deepEqual(trace, { stale: true, changed: ['added.js', 'app.js', 'visit.js'] });
    assert.ok(!found.join().includes('headerValues'));
    assert.match(app.run(['check']).stdout, /Trace +stale: added\.js, app\.js, visit\.js/);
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
