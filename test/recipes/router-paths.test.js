'use strict';

const assert = require('node:assert/strict');
const fc = require('fast-check');
const {
  canBeEmpty,
  inSyntax6,
  inSyntax8,
  paramsOf,
} = require('../../compat/cli/packages/recipes/paths');
const { assertSameAnswers } = require('./support/answers');
const { NEWEST, appWith, requestOf } = require('./support/routing');

const OldRouter = require('koa-router5');
const SEED = 15;

const TEXTS = ['/', '/', '/a', '/b', '.', '-', 'a', '+', '!', '{', '\\('];
const PARAMS = [
  '/:x',
  '/:x',
  '/:x?',
  '/:x+',
  '/:x*',
  ':x',
  '.:x',
  '.:x?',
  '/:x(\\d+)',
  '/:x(a|b)?',
  '/:x(.*)',
];
const GROUPS = ['*', '/*', '/(.*)', '/(a|1)', '/(\\d*)'];
const paths = fc
  .array(fc.constantFrom(...TEXTS, ...PARAMS, ...GROUPS), { minLength: 1, maxLength: 4 })
  .map((pieces) => pieces.map((piece, at) => piece.replace(':x', `:x${at}`)).join(''))
  .filter((path) => /^[/*]/.test(path) && path !== '/');

/** Every URL of up to four pieces. */
const PIECES = ['/', '/a', '/B', '/1', '.a', '-', 'a', '+', '/%20'];
const longer = (urls) => urls.flatMap((url) => PIECES.map((piece) => url + piece));
const URLS = [0, 1, 2, 3].flatMap((count) =>
  Array.from({ length: count }).reduce(longer, ['/', '/a', '/1']),
);

/** The parameters that a path gives for each URL. Those that may be empty are filled in, as by the recipe. */
function matchesOf(Router, path, empty = []) {
  const [layer] = new Router().get(path, () => {}).stack;
  const defaults = Object.fromEntries(empty.map(({ name }) => [name, '']));
  return URLS.filter((url) => layer.match(url)).map((url) => {
    const params = Object.entries({ ...defaults, ...layer.params(url, layer.captures(url)) });
    return JSON.stringify([url, params.filter(([, value]) => value !== undefined).sort()]);
  });
}

describe('a rewritten path', () => {
  for (const [major, say] of [
    [12, inSyntax6],
    [15, inSyntax8],
  ]) {
    it(`matches the same URLs in @koa/router ${major}, with the same parameters`, function () {
      if (major > NEWEST) this.skip();
      const Router = require(`at-router${major}`);
      const property = fc.property(paths, (path) => {
        const empty = paramsOf(path).filter(canBeEmpty);
        fc.pre(say(path) !== undefined && !empty.some(({ modifier }) => /[?*]/.test(modifier)));
        assert.deepEqual(matchesOf(Router, say(path), empty), matchesOf(OldRouter, path));
      });
      fc.assert(property, { seed: SEED, numRuns: 200 });
    });
  }
});

describe('an upgraded router', () => {
  const path = fc.constantFrom('/', '/a', '/a/', '/:p', '/a/:q', '/a/b', '/:p/b', '/a/:q?', '/a/*');
  const handler = fc.constantFrom('step', 'step', 'answer', 'tell');
  const route = fc.record({ method: fc.constantFrom('get', 'get', 'post', 'all'), path, handler });
  const use = (...among) =>
    fc.record({ method: fc.constant('use'), path: fc.constantFrom(undefined, ...among), handler });
  const routerOf = (...calls) =>
    fc.record({
      prefix: fc.constantFrom('', '', '/a'),
      calls: fc.array(fc.oneof(route, route, ...calls), { minLength: 2, maxLength: 4 }),
    });
  const flat = use('/', '/a', '/:p');
  const nested = fc.record({
    path: fc.constantFrom(undefined, '/a', '/:r'),
    inner: routerOf(flat),
  });
  const TELL = `const tell = (name) => function* (next) {
    this.append('X-Ran', [name, this.params.p, this.params.q, this.params.r].join(' ').trim());
    yield next;
  };`;

  function codeOf({ prefix, calls }, name) {
    const lines = calls.map(({ method = 'use', path, handler, inner }, at) => {
      const id = name + at;
      const args = [path && `'${path}'`, inner ? `${id}.routes()` : `${handler}('${id}')`];
      return `${inner ? codeOf(inner, id) : ''}${name}.${method}(${args.filter(Boolean)});\n`;
    });
    return `const ${name} = new Router(${prefix && `{ prefix: '${prefix}' }`});\n${lines.join('')}`;
  }

  const urls = [
    '/',
    '/a',
    '/b',
    '/A/',
    '/ab',
    '/a/a',
    '/A/b',
    '/b/b',
    '/a/a/b',
    '/a/b/b',
    '/a/a/a/b',
  ];
  const requests = urls.flatMap((url) => [url, `POST ${url}`]).map(requestOf);
  for (const [version, routers, numRuns] of [
    ['5.4.2', routerOf(flat, nested), 20],
    ['4.3.2', routerOf(use()), 5],
  ]) {
    it(`runs the handlers that koa-router ${version} ran, in their order`, async function () {
      this.timeout(60_000);
      const property = fc.asyncProperty(routers, async (router) => {
        const code = `const Router = require('koa-router');\n${TELL}\n${codeOf(router, 'r')}app.use(r.routes());`;
        const pick = ({ status, headers }) => ({ ran: `${status} ${headers['x-ran']}` });
        await assertSameAnswers(appWith({ 'koa-router': version }, code), requests, {
          pick,
          only: ['koa-router'],
        });
      });
      await fc.assert(property, { seed: SEED, numRuns });
    });
  }
});
