import assert from 'node:assert/strict';
import path from 'node:path';
import { discover } from '../../../../compat/cli/project/discover';
import { rewriteProject } from '../../../../compat/cli/rewrite/project';
import { lines, projects } from '../project';

describe('migrate --unsafe', () => {
  const project = projects();
  const APP = "const app = require('koa')(); app.use(global.container.get('stack'));";

  /** Migrates `code`, whose callers cannot be seen, in an app. */
  function migrated(code: string, others = {}, options = {}) {
    const made = project({ 'app.js': APP, 'a.js': code, ...others }).install();
    const files = discover([], made.root);
    const result = rewriteProject({ files, targets: files, unsafe: true, ...options });
    const isOurs = ({ path: file }) => path.basename(file) === 'a.js';
    return {
      ...result,
      text: result.changes.find(isOurs)?.after ?? code,
      reasons: result.leftBefore.filter(isOurs).map(({ reason }) => reason),
    };
  }

  const ROLES: Record<string, [before: string, after: RegExp]> = {
    'middleware by its next': [
      'exports.a = function* (next) { if (this.query.key) yield next; };',
      /\(ctx, next\) .*ctx\.query\.key\) await next\(\)/,
    ],
    'a handler by its this': [
      'exports.a = function* () { this.body = 1; };',
      /\(ctx\) .*ctx\.body/,
    ],
    'a param handler': [
      'exports.a = function* (id, next) { this.state.id = id; yield next; };',
      /\(id, ctx, next\)/,
    ],
    'middleware by the helper that it hands next to': [
      'function* on(next) { yield next; } exports.a = function* (next) { yield on(next); };',
      /on\(next\) \{ await next\(\); \}.*\(ctx, next\) \{ await on\(next\)/,
    ],
    'a helper that takes the context and next': [
      'exports.a = function* (ctx, next) { yield next; };',
      /\(ctx, next\) \{ await toPromise\(next\)/,
    ],
    'a handler by its neighbours': [
      'exports.a = function* () { this.body = 1; }; exports.b = function* () { this.status = 204; };',
      /ctx\.status = 204/,
    ],
    'a handler by the call that it is given to': [
      "module.exports = (api) => api.get('/', function* () { this.status = 204; });",
      /ctx\.status = 204/,
    ],
    "a model's method, whose body is a column": [
      'exports.a = function* () { this.body = 1; }; exports.b = function* () { this.body = 2; yield this.save(); };',
      /async function \(\) \{ this\.body = 2; await this\.save/,
    ],
    'an empty one that overrides a coroutine': [
      'exports.a = { *load() { return yield db.find(); } }; exports.b = { *load() {} };',
      /async load\(\) \{\}/,
    ],
    'a helper': [
      'exports.a = function* (id) { return yield this.db.find(id); };',
      /async function \(id\) \{ return await this\.db\.find\(id\)/,
    ],
  };
  for (const [role, [before, after]] of Object.entries(ROLES)) {
    it(`knows ${role}`, () => {
      const { text, grounds } = migrated(before);
      assert.match(text, after);
      assert.ok(grounds.shape > 0);
      assert.equal(migrated(before, {}, { unsafe: false }).text, before);
    });
  }

  const STAYING: Record<string, [code: string, others?: object]> = {
    'a counter': ['exports.a = function* () { let at = 0; while (true) yield at++; };'],
    'a walk of a tree': [
      'exports.a = function* (node) { yield node; for (const each of node.all) yield* exports.a(each); };',
    ],
    'two that walk in turn': [
      'function* a(at) { yield at.a; yield* b(at.b); } function* b(at) { yield at.b; yield* a(at.a); }',
    ],
    'one that only delegates': [
      'exports.a = function* (at) { yield* b(at); }; function* b(at) { yield at.b; }',
    ],
    pairs: ['exports.a = function* (all) { for (const key in all) yield [key, all[key]]; };'],
    'pieces of text': [
      'exports.a = function* (all) { for (const line of all) yield line.trim(); };',
    ],
    'a delegation to a list': ['exports.a = function* (all) { yield* all; };'],
    'a saga': ['exports.a = function* (action, { call, put }) { yield put(yield call(load)); };'],
    'what a library for co is given': ["require('co-queue').add(function* () { yield load(); });"],
    'what a loader that tests for generators may meet': [
      'exports.a = function* () { yield load(); };',
      { 'b.js': "module.exports = (fn) => fn.constructor.name === 'GeneratorFunction';" },
    ],
    'what is kept under a name that is tested for generators': [
      'exports.url = function* sign() { yield load(); };',
      { 'b.js': 'module.exports = (is, store) => is.generatorFunction(store.url);' },
    ],
    'a guard that an old container may be given': [
      'exports.a = function* (next) { if (this.query.key) yield next; };',
      {
        'package.json': '{ "dependencies": { "koa-compose": "^2.0.0" } }',
        'b.js': "module.exports = require('koa-compose')(global.stack);",
      },
    ],
  };
  for (const [what, [code, others]] of Object.entries(STAYING)) {
    it(`leaves ${what}`, () => {
      for (const unsafe of [true, false])
        assert.equal(migrated(code, others, { unsafe }).text, code);
    });
  }

  it('does not let a test of one member hold back generators of other names', () => {
    const others = { 'b.js': 'module.exports = (is, store) => is.generatorFunction(store.url);' };
    assert.match(migrated('exports.a = function* () { yield load(); };', others).text, /async/);
  });

  it("awaits a described package's method, though unseen code may have replaced its client", () => {
    const code = lines(
      "global.put(require('co-busboy'), exports);",
      "exports.client = require('ioredis').createClient();",
      "exports.a = function* () { return yield exports.client.hget('a', 'b'); };",
    );
    const others = { 'package.json': '{ "dependencies": { "ioredis": "^2.2.0" } }' };
    assert.match(migrated(code, others).text, /return await exports\.client/);
  });

  const THUNKS: Record<string, [operand: string, above?: string]> = {
    "the project's own": ['deps.wait(1)', 'exports.wait = (ms) => (done) => setTimeout(done, ms);'],
    thunkify: ["read('a')", "const read = require('thunkify')(require('fs').readFile);"],
    'a bound function': ["deps.stat.bind(null, 'a')"],
    'a name': ['deps.requestThunk()'],
    "co-supertest's end": ["deps.agent.get('/').end()"],
    'a client that old middleware gives the context': [
      "deps.ctx.redis.get('a')",
      "exports.pool = require('koa-redis-pool')();",
    ],
    'a generator that stays, through Reflect': [
      'Reflect.apply(stays, deps, [])',
      'function* stays(await) { yield load(await); }',
    ],
    'a variable': ['deps.job'],
    'a client for co that is injected': ['deps.cache.get()', "global.put(require('co-redis')());"],
    'a method that old middleware gives the context': ["(this.throw, this.render('a'))"],
  };
  for (const [source, [operand, above = '']] of Object.entries(THUNKS)) {
    it(`keeps toPromise for what may be a thunk: ${source}`, () => {
      const code = lines(above, `exports.a = function* (deps) { return yield ${operand}; };`);
      assert.match(migrated(code).text, /return await toPromise\(/);
    });
  }

  const RISKS = lines(
    'function* save() { yield Promise.resolve(); }',
    'exports.a = function* (deps) { const job = save(); deps.log(); yield job; };',
    'exports.b = function* (deps) { return yield deps.find(); };',
    'exports.c = function* (next) { yield next; };',
    "require('plain').add(function* () { yield save(); });",
  );

  it('lists each assumption with its place, the riskiest first', () => {
    const { stdout } = project({ 'app.js': APP, 'a.js': RISKS }).run(['migrate', '--unsafe']);
    const listed = /^Assumed[^]*?\n\n/m.exec(stdout)![0].match(/a\.js:\d/g)!;
    assert.equal(listed.map((place) => place.at(-1)).join(''), '543231');
    assert.match(stdout, /0 rest on the code, 0 on the trace and 5 on their shape/);
  });

  it('does without an assumption that is refused, and keeps the others', () => {
    const made = project({ 'app.js': APP, 'a.js': RISKS }).install();
    const files = discover([], made.root);
    const run = (refused?) => rewriteProject({ files, targets: files, unsafe: true, refused });
    const risky = run().assumptions.filter(({ id }) => id === 'role' || id === 'promise');
    const { after } = run(new Set(risky.map(({ key }) => key))).changes[0];
    assert.match(after, /exports.b = async .* toPromise\(deps.find\(\)\).*\n.*function\* \(next\)/);
  });
});
