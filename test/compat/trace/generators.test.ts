import assert from 'node:assert/strict';
import path from 'node:path';
import { lines, projects, repository, type Project } from '../cli/project';

const installed = (name: string) =>
  JSON.stringify(path.join(repository, 'test/ecosystem/node_modules', name));

/** What the trace holds of each line that has a note, beside that note. */
function assertNotes(app: Project, name: string) {
  const { generators, yields } = JSON.parse(app.read('.koexist/trace.json'));
  const facts = [...generators, ...yields].filter(({ path }) => path === name);
  const noted = app.read(name).split('\n');
  const seen = noted.map((text, index) => {
    const here = facts.filter(({ line }) => line === index + 1).map(({ way, kind }) => way ?? kind);
    return text.replace(/\/\/ .*/, `// ${[...new Set(here)].sort().join(' ') || 'nothing'}`);
  });
  assert.deepEqual(seen, noted);
}

describe('generators under koexist trace', () => {
  const project = projects();
  const withCo = (files) =>
    project(files)
      .install({ 'koa-router': 'koa-router5', bluebird: 'bluebird' })
      .link('node_modules/co', path.join(repository, 'node_modules/co'))
      .link('node_modules/sinon', path.join(repository, 'node_modules/sinon'));

  it('records how each ran, and what each yield got', () => {
    const app = withCo({
      'node_modules/house/index.js': 'exports.call = function* (fn) { yield* fn(); };',
      'app.js': lines(
        "const Koa = require('koa'), co = require('co'), router = require('koa-router')();",
        "const { legacy } = require('koa/compat'), { inject } = require('koa/testing');",
        'const app = new Koa(), own = {',
        '  *once() {}, // yielded',
        '  *passed() {}, // yielded',
        '  *spied() {}, // yielded',
        '  *delegate(...rest) { return Promise.resolve(); }, // delegated',
        '  *item() {}, // parallel',
        '  *mapped() {}, // parallel',
        '  *held() {}, // held',
        '  *late() {}, // held',
        '  *uncalled() {}, // uncalled',
        '  *uncalledInCo() {}, // uncalled',
        '  *stepped() {}, // held stepped',
        '  *handed() {}, // library',
        '  *tested() {}, // inspected yielded',
        '  *bound() {}, // inspected',
        '  *typed() {}, // inspected',
        '  *instance() {}, // inspected',
        '  *wrapped() {}, // co',
        '  *lent(next) { yield* next; }, // generator lent',
        '  *idle() {}, // nothing',
        '};',
        "const { types } = require('util'), { constructor } = function* () {};",
        'own.bound.bind(own).constructor, types.isGeneratorFunction(own.typed);',
        'own.instance instanceof constructor;',
        'const pass = () => own.passed(), dawdle = () => [own.late()][0];',
        "require('sinon').spy(own, 'spied');",
        'app.use(function* (next) { // middleware',
        '  yield own.once(); // own',
        '  yield pass(); // own',
        '  yield own.spied(); // own',
        '  yield* own.delegate(); // own thenableResult',
        '  yield [own.item()]; // array',
        '  yield [1].map(() => own.mapped()); // array',
        '  const held = own.held();',
        '  yield held; // generator',
        '  yield dawdle(); // generator',
        '  yield own.uncalled; // generator',
        '  yield co(function* () { yield own.uncalledInCo; }); // co generator promise',
        '  own.stepped().next();',
        "  yield require('house').call(own.handed); // generator",
        '  if (own.tested.constructor.name) yield own.tested(); // own',
        '  yield co.wrap(own.wrapped)(); // promise',
        "  yield require('bluebird').resolve(); // thenable",
        '  yield [Promise.resolve(), 1]; // promises',
        '  yield (done) => done(); // thunk',
        '  yield own.lent.call(this, next); // own',
        '});',
        'app.use(legacy(function* (next) { yield next; })); // generator lent',
        "router.param('id', function* (id, next) { yield next; }); // generator param",
        "router.get('/:id', function* () { this.body = 'ok'; }); // middleware",
        'app.use(router.routes());',
        "inject(app, { url: '/1' }).then(({ status }) => require('assert').equal(status, 200));",
      ),
    });
    app.trace('app.js');
    assertNotes(app, 'app.js');
  });

  it('changes nothing that the app can see', () => {
    const app = withCo({
      'twice.js': 'module.exports = function* (a, a) { yield a; };',
      'app.js': lines(
        '#!/usr/bin/env node',
        "const globals = Object.getOwnPropertyNames(globalThis); require('koa');",
        'class Shelf { static *all(a, b = 2,) { yield [this.name, a, b]; } }',
        'const all = [',
        '  function* none(/* ), */) { yield(1, 2); yield[3]; yield"4"; yield yield 5; },',
        '  function* (a, // )',
        '  ) { a = 9; yield arguments[0]; yield typeof this; },',
        "  function* strict() { 'use strict'; yield this; },",
        '  function* rest(a, ...[b, c]) { yield* [a, b, c]; },',
        '  function* joined(a) { yield a++',
        '    ;[a] = [7]; yield (() => {}).name; yield (function () {}).name; },',
        '  function* () { yield /:\\d+(?=:)/.exec(new Error().stack.split(__filename)[1])[0]; },',
        "  Shelf.all.bind(Shelf), Shelf.all.length && require('./twice'),",
        '];',
        'for (const fn of all) {',
        '  console.log(fn.name, fn.length, fn.constructor.name, fn, `${fn}`, [...fn(1, 2, 3)]);',
        '}',
        "console.log(`${Shelf}`, globals.filter((name) => name.includes('koexist')));",
      ),
    });
    const plain = app.node('app.js');
    const traced = app.run(['trace', '--', process.execPath, 'app.js']);
    assert.deepEqual([plain.status, traced.status, traced.stdout], [0, 0, plain.stdout]);
    const { generators } = JSON.parse(app.read('.koexist/trace.json'));
    assert.deepEqual([...new Set(generators.map(({ line }) => line))], [3, 5, 9, 10, 12]);
  });

  it("keeps the columns of other places on a generator's line", () => {
    const line = 'app.use(function* () { yield []; this.body = this.origin; });';
    const app = withCo({
      'app.js': lines(
        "const app = new (require('koa'))();",
        line,
        "require('koa/testing').inject(app, { url: '/' });",
      ),
    });
    app.trace('app.js');
    assert.equal(app.places().find(({ id }) => id === 'origin').column, line.indexOf('origin'));
  });

  it('works behind a coverage tool, and steps aside where the generators were compiled', () => {
    const source = (notes: string[]) =>
      lines(
        `function* inner() {} // ${notes[0]}`,
        "require('co')(function* () {",
        `  yield inner(); // ${notes[1]}`,
        '});',
      );
    const app = withCo({
      'covered.js': source(['yielded', 'own']),
      'compiled.js': source(['nothing', 'nothing']),
      'main.js': lines(
        `const istanbul = require(${installed('istanbul-lib-instrument')}).createInstrumenter();`,
        `require(${installed('pirates')}).addHook((text, file) =>`,
        '  /covered/.test(file) ? istanbul.instrumentSync(text, file) : `(function* () {});${text}`);',
        "require('koa'); require('./covered'); require('./compiled');",
      ),
    });
    app.trace('main.js');
    assertNotes(app, 'covered.js');
    assertNotes(app, 'compiled.js');
  });

  it('tells the promises that tests make from the real ones', () => {
    const app = withCo({
      'app.js': lines(
        "module.exports = require('co').wrap(function* (db) {",
        '  yield db.stubbed(); // double',
        '  yield db.faked(); // double',
        '  yield [db.faked()]; // double',
        "  yield require('fs').promises.stat('.'); // promise",
        '});',
      ),
      'test/app.js': lines(
        "require('koa');",
        "require('../app')({ stubbed: require('sinon').stub().resolves(), async faked() {} });",
      ),
    });
    app.trace('test/app.js');
    assertNotes(app, 'app.js');
  });
});
