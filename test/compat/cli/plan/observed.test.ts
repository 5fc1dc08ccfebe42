import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { lines, Project, repository } from '../project';

// A loader in a package hides every caller, so the code alone frees none of these.
const FILES = {
  'package.json': '{ "dependencies": { "koa": "file:koexist.tgz", "house": "1" } }',
  'node_modules/house/package.json': '{ "name": "house", "version": "1.0.0" }',
  'node_modules/house/index.js': lines(
    "exports.load = (name) => require(require('path').resolve(name));",
    'exports.db = { promised: async () => 1, thunked: () => (done) => done(null, 2) };',
    'exports.db.mocked = exports.db.thunked;',
  ),
  'services.js': lines(
    "const { db } = require('house');",
    'exports.find = function* () { return (yield db.promised()) + (yield db.thunked()); };',
    'exports.delegate = function* () { return 3; };',
    'exports.mocked = function* () { return yield db.mocked(); };',
    'exports.branch = function* (a) { return yield a ? db.promised() : db.thunked(); };',
    'exports.idle = function* () { return yield db.promised(); };',
    'exports.held = function* () { return 4; };',
    'exports.heldElsewhere = function* () { return 5; };',
    'exports.stepped = function* () { return yield db.promised(); };',
    'exports.tested = function* () { return 6; };',
    'exports.forUnnamed = function* () { return 7; };',
    'exports.promising = function* () { return Promise.resolve(8); };',
  ),
  'handlers.js': lines(
    'exports.id = function* (id, next) { this.state.id = id; yield next; };',
    'exports.lent = function* (next) { this.state.lent = true; yield next; };',
    'exports.show = function* () {',
    '  const { services } = this.app;',
    '  const held = services.held();',
    '  if (this.query.never) this.state.later = services.heldElsewhere();',
    '  services.stepped().next();',
    '  this.body = [',
    '    this.state,',
    '    yield services.find(),',
    '    yield* services.delegate(),',
    '    yield services.mocked(),',
    '    yield services.branch(true),',
    '    yield held,',
    '    yield services.heldElsewhere(),',
    '    yield services.tested(),',
    '  ];',
    '};',
    'exports.stays = function* (next) {',
    '  const { forUnnamed, promising } = this.app.services;',
    '  this.state.more = [yield* forUnnamed(), typeof (yield* this.app.services.promising()), typeof next];',
    '  yield this.app.handlers.lent.call(this, next);',
    '};',
  ),
  'app.js': lines(
    "const app = new (require('koa'))(), router = require('koa-router')();",
    "const unseen = eval('require')('house').load;",
    "const handlers = eval('app.handlers = unseen(`handlers.js`)');",
    "eval('app.services = unseen(`services.js`)');",
    "require('util').types.isGeneratorFunction(eval('app.services.tested'));",
    'app.use(handlers.stays);',
    "router.param('id', handlers.id).get('/:id', handlers.show);",
    'module.exports = app.use(router.routes());',
  ),
  'test/app.js': lines(
    "require('house').db.mocked = () => Promise.resolve(2);",
    "require('koa/testing').inject(require('../app'), { url: '/1' }).then(({ text }) => console.log(text));",
  ),
};

describe('migrate --from-trace', () => {
  let app: Project;
  let answer: string;
  const asyncIn = (text: string) => [...text.matchAll(/(\w+) = async/g)].map(([, name]) => name);
  const withEdit = (name: keyof typeof FILES) => {
    const diff = app.write({ [name]: `${FILES[name]}\n` }).run(['migrate', '--from-trace']).stdout;
    return diff.replace(/^-.*/gm, '');
  };

  before(() => {
    app = new Project().write(FILES).install({ 'koa-router': 'koa-router5' });
    app.link('node_modules/co', path.join(repository, 'node_modules/co'));
    answer = app.node('test/app.js').stdout;
    app.trace('test/app.js');
  });
  beforeEach(() => app.write(FILES));
  after(() => fs.rmSync(app.root, { recursive: true }));

  it('rewrites what only ever ran as a handler or was yielded at once, and counts it', () => {
    assert.match(app.run(['migrate']).stdout, /Nothing to rewrite/);
    const report = app.run(['migrate', '--from-trace', '--write', '--force']).stdout;
    assert.deepEqual(asyncIn(app.read('services.js')), ['find', 'delegate', 'mocked', 'branch']);
    assert.deepEqual(asyncIn(app.read('handlers.js')), ['id', 'show']);
    assert.match(app.read('handlers.js'), /id = async \(id, ctx, next\)/);
    assert.match(report, /0 rest on the code, 6 on the trace[^]*Freed 6 generators/);
    assert.match(answer, /"lent":true/);
    assert.equal(app.node('test/app.js').stdout, answer);

    // toPromise stays for a thunk, a test's double, a branch, and a generator that stays.
    const wrapped = (name: string) => app.read(name).match(/(?<=toPromise\()[\w.]+/g);
    assert.deepEqual(wrapped('services.js'), ['db.thunked', 'db.mocked', 'a']);
    assert.deepEqual(wrapped('handlers.js'), ['held', 'services.heldElsewhere', 'services.tested']);
  });

  it('leaves a helper whose caller has changed since', () => {
    assert.deepEqual(asyncIn(withEdit('handlers.js')), []);
  });

  it('keeps toPromise around a helper that has changed since', () => {
    assert.match(withEdit('services.js'), /await toPromise\(services\.find\(\)/);
  });

  it('leaves a handler whose registration has changed since', () => {
    assert.ok(!asyncIn(withEdit('app.js')).includes('show'));
  });

  it('keeps --unsafe from rewriting what was stepped by hand', () => {
    app.write({ 'app.js': FILES['app.js'].replace(/.*isGeneratorFunction.*/, '') });
    const { stdout } = app.run(['migrate', '--from-trace', '--unsafe']);
    assert.deepEqual(
      asyncIn(stdout).filter((name) => /idle|stepped/.test(name)),
      ['idle'],
    );
  });
});
