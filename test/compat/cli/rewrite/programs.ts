import fc from 'fast-check';

/** A small app, with names for its helpers' forms and for the pieces of their bodies. */
export interface Program {
  helpers: { form: Form; body: Step[] }[];
  middleware: { isRoute: boolean; before: Step[]; next: string; after: Step[] }[];
  /** Which lines keep their semicolon, in turn. */
  semicolons: boolean[];
  /** Middleware in files of its own, and how the app loads those. */
  parts: { body: Step[]; isAlsoCalled: boolean }[];
  loader: Loader;
}

type Form = keyof typeof FORMS;
type Loader = keyof typeof LOADERS;
type Step = { statement: string; waits: string[]; helper: number; leaves: string[] };

/** How helper `NAME` is defined in lib.js and called from elsewhere. */
const FORMS = {
  declared: 'exports.NAME = NAME;\nfunction* NAME(n) {\nBODY\n}',
  assigned: 'exports.NAME = function *(n) {\nBODY\n};',
  wrapped:
    'exports.NAME = function* (n) { return yield exports.NAME_co(n) };\nexports.NAME_co = function (n) {\nconst self = this;\nreturn co(function* () {\nlog(tag(self));\nBODY\n});\n};',
  bound:
    'exports.NAME = function* (n) { return yield exports.NAME_co(n) };\nexports.NAME_co = function (n) {\nreturn co.call(this, function* () {\nBODY\n});\n};',
  method: 'Object.assign(exports, { * NAME (n) {\nBODY\n} });',
};

/** How the app comes by the list of its parts, whose names are `NAMES`. */
const LOADERS = {
  'by name': 'const parts = [REQUIRES];',
  'by a computed path': "const parts = NAMES.map((name) => require('./parts/' + name));",
  'by a path that does not show':
    "const parts = NAMES.map((name) => require(unknown('./parts/' + name)));",
  'through an alias of require':
    "const parts = NAMES.map((name) => unknown(require)('./parts/' + name));",
};

/** Work that logs only as it starts, so that the order of microtasks cannot show. */
const LEAVES = [
  'lib.later(1)',
  'lib.thunk(2)',
  'lib.leaf(3)',
  'lib.otherLeaf(4)',
  'lib.viaThis',
  'lib.forward(5)',
  'unknown(lib.later(6))',
  'unknown(lib.thunk(7))',
  'Promise.resolve(8)',
  'lib.byBluebird(9)',
  'lib.byQ(10)',
];

/** `H` is a helper that is defined further down, and each `L` a leaf. */
const COMMON_WAITS = [
  'yield H(1)',
  'yield* H(2)',
  'yield lib.needsContext()',
  'yield H.call(this, 3)',
  'yield H.apply(this, [4])',
  'yield L',
  'yield [L, L]',
  'yield [lib.otherLeaf(1), L]',
  'yield [L, 1, [L]]',
  'yield { a: L, b: L }',
  'yield [1, 2].map(lib.leaf)',
  'yield [1, 2].map((x) => lib.otherLeaf(x))',
  'yield flip() ? H(5) : L',
  'yield null || L',
  'yield co(function* () { return yield L })',
  'yield co.call(this, H, 6)',
  'yield co.wrap(function* (x) { return [x, yield L] })(7)',
  'yield function* () { return [tag(this), yield L] }',
  'yield Promise.reject(new Error("rejected"))',
];
const RARE_WAITS = [
  'yield H',
  'yield [H]',
  'yield 0',
  'yield* unknown(H(8))',
  'yield lib.query(1)',
  'yield lib.scoped()',
  'yield (yield* lib.scoped()).limit(2)',
  'yield (yield* lib.foreignScoped()).limit(3)',
  'yield [lib.otherLeaf(1), lib.otherLeaf(unknown({}).user.id)]',
  'yield [{ user: {} }, {}].map((row) => lib.otherLeaf(row.user.id))',
];

/** Each `W` is a wait. */
const COMMON_STATEMENTS = [
  'W;',
  'log(W);',
  'log([W, W].length, (W) === (W));',
  'log(tag(this), (() => tag(this))(), (function () { return tag(this) })());',
  'if (flip()) return W;',
  'try { log(W) } catch (e) { log(e.message) }',
  'try { if (flip()) return W } catch (e) { return W } finally { log("finally") }',
  'for (const i of lib.range(2)) log(i, W);',
  'if (flip()) throw new Error("thrown");',
  '{ const ctx = "local"; log(ctx, tag(this)) }',
  'co(function* () { log("detached") });',
  '{ const jobs = [1, 2].map(lib.leaf); yield jobs }',
  '{ const job = L; const got = yield job; log(got) }',
  '{ const a = L, b = L; yield [a, b, L] }',
  '{ const jobs = [L]\nfor (const x of [1, 2]) jobs.push(lib.otherLeaf(x))\nyield jobs }',
  '{ const got = yield [lib.otherLeaf(1), L, lib.later(2), L]; log(got) }',
  '{ const got = yield { a: L, b: lib.later(3) }; log(got) }',
  '{ const that = this; yield co(function* () { log(tag(that), (yield L)) }) }',
  'log("open")\nco(function* () { log("after an open line") });',
];
const RARE_STATEMENTS = [
  '{ const job = H(9); log("made"); log(yield job) }',
  '{ const a = L, b = L; yield [b, a] }',
  '{ const jobs = []; [1, 2].forEach(() => jobs.push(L)); jobs.push(L); yield jobs }',
  '{ const jobs = []; for (const row of unknown([{ user: {} }, {}])) jobs.push(lib.otherLeaf(row.user.id)); yield jobs }',
  '{ let n = 1; const bump = () => lib.later(++n); yield [lib.otherLeaf(n), bump()] }',
  'H(10);',
  'yield* lib.scoped();',
  'log(lib.otherLeaf(11).next().done);',
  '{ const jobs = [L]; jobs.push(L); log(yield jobs) }',
];

const NEXTS = [
  'yield next;',
  'yield* next;',
  'log(yield next);',
  'try { yield next } catch (e) { log(e.message) }',
  'if (flip()) return yield next;\nyield next;',
  'if (flip()) yield next;\nyield next;',
  'yield lib.pass.call(this, next);',
];

const mostly = (common: string[], rare: string[]) =>
  fc.oneof(
    { weight: 12, arbitrary: fc.constantFrom(...common) },
    { weight: 1, arbitrary: fc.constantFrom(...rare) },
  );

const steps = fc.array(
  fc.record({
    statement: mostly(COMMON_STATEMENTS, RARE_STATEMENTS),
    waits: fc.array(mostly(COMMON_WAITS, RARE_WAITS), { minLength: 1, maxLength: 3 }),
    leaves: fc.array(fc.constantFrom(...LEAVES), { minLength: 1, maxLength: 4 }),
    helper: fc.nat(1),
  }),
  { maxLength: 3 },
);

export const programs: fc.Arbitrary<Program> = fc.record({
  helpers: fc.array(
    fc.record({ form: fc.constantFrom(...(Object.keys(FORMS) as Form[])), body: steps }),
    { minLength: 1, maxLength: 4 },
  ),
  middleware: fc.array(
    fc.record({
      isRoute: fc.boolean(),
      before: steps,
      next: fc.constantFrom(...NEXTS),
      after: steps,
    }),
    { minLength: 1, maxLength: 3 },
  ),
  semicolons: fc.array(fc.boolean(), { minLength: 1, maxLength: 5 }),
  parts: fc.array(fc.record({ body: steps, isAlsoCalled: fc.boolean() }), { maxLength: 2 }),
  loader: fc.constantFrom(...(Object.keys(LOADERS) as Loader[])),
});

const TAG = "const tag = (self) => (self?.req ? 'context' : self?.later ? 'lib' : 'neither');";

const LIB = `
const lib = exports;
exports.later = function (n) { log('later', n); return Promise.resolve(n) };
exports.thunk = (n) => (done) => { log('thunk', n); setImmediate(done, null, n) };
exports.viaThis = function (done) { log('viaThis', tag(this)); done(null, 0) };
exports.leaf = function* (n) { log('leaf', n); return yield Promise.resolve(n) };
exports.otherLeaf = function* (n) { log('otherLeaf', n); return n };
exports.needsContext = function* () { yield lib.viaThis };
exports.forward = (n) => lib.leaf(n);
exports.range = function* (n) { for (let i = 0; i < n; i++) yield i };
exports.query = (n) => ({ limit: (m) => lib.query(m), then(ok) { log('query', n); ok(n) } });
exports.scoped = function* () { return lib.query(0) };
exports.foreignScoped = function* () { return unknown(lib.query)(0) };
exports.byBluebird = require('bluebird').coroutine(function* (n) { log('bluebird', tag(this)); return n });
exports.byQ = require('q').async(function* (n) { log('q', tag(this)); return n });
exports.pass = function* (next) { log('pass', tag(this)); return yield next };`;

/** The files of a program. It leans on the globals `log`, `flip` and `unknown`. */
export function print(program: Program): Record<string, string> {
  const { helpers, middleware, semicolons, parts, loader } = program;
  function body(list: Step[], firstHelper: number) {
    const lines = list.map(({ statement, waits, leaves, helper }) => {
      let turn = 0;
      const index = firstHelper + helper;
      return statement
        .replace(/\bW\b/g, () => waits[turn++ % waits.length])
        .replace(/\bL\b/g, () => leaves[turn++ % leaves.length])
        .replace(/\bH\b/g, index < helpers.length ? `lib.h${index}` : 'lib.leaf');
    });
    return lines.join('\n');
  }

  const lib = helpers.map(({ form, body: list }, index) =>
    FORMS[form]
      .replaceAll('NAME', `h${index}`)
      .replace('BODY', `log('h${index}', n);\n${body(list, index + 1)}\nreturn ${index};`),
  );
  const handlers = middleware.map(({ isRoute, before, next, after }) => {
    const handler = `function* (next) {\n${body(before, 0)}\n${next}\n${body(after, 0)}\n}`;
    return isRoute ? `router.get('/', ${handler});` : `app.use(${handler});`;
  });
  const names = parts.map((_part, index) => `part${index}`);
  const loading = LOADERS[loader]
    .replace('NAMES', JSON.stringify(names))
    .replace('REQUIRES', names.map((name) => `require('./parts/${name}')`).join(', '));
  const directCalls = names
    .filter((_name, index) => parts[index].isAlsoCalled)
    .map(
      (name) =>
        `app.use(function* (next) { yield require('./parts/${name}').call(this); yield next });`,
    );
  const app = [
    "const lib = require('./lib');",
    "const app = require('koa')();",
    "const router = require('koa-router5')();",
    ...handlers,
    ...directCalls,
    loading,
    'for (const part of parts) app.use(part);',
    'app.use(router.routes());',
    "app.use(function* () { this.body = 'end'; return 'last' });",
    'module.exports = app;',
  ];
  const file = (lines: string[]) => {
    const text = `${["'use strict';", TAG, "const co = require('co');", ...lines].join('\n')}\n`;
    let turn = 0;
    return text.replace(/;$/gm, () => (semicolons[turn++ % semicolons.length] ? ';' : ''));
  };
  const partFiles = parts.map((part, index) => [
    `parts/${names[index]}.js`,
    file([
      "const lib = require('../lib');",
      `module.exports = function* (next) {\nconst ctx = this;\n${body(part.body, 0)}\nlog(tag(ctx));\nif (next) yield next;\n};`,
    ]),
  ]);
  return { 'lib.js': file([LIB, ...lib]), 'app.js': file(app), ...Object.fromEntries(partFiles) };
}
