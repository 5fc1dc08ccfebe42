'use strict';

const assert = require('node:assert/strict');
const { assertSameAnswers } = require('./support/answers');
const { upgraded } = require('./support/app');
const zlib = require('node:zlib');
const { accepting, appOf, sharedFolder, statusOrAll } = require('./support/payloads');

const SCRIPT = 'let a = 1;\n'.repeat(200);
const ROOT = sharedFolder({
  'index.html': 'home',
  'docs/index.html': 'docs',
  'empty/other.txt': 'other',
  'page.html': 'page',
  'app.js': SCRIPT,
  'app.js.gz': zlib.gzipSync(SCRIPT),
  'app.js.br': zlib.brotliCompressSync(SCRIPT),
  '.env': 'secret',
  'icon.ico': 'icon',
});
const REQUESTS = [
  ...['/', '/docs', '/docs/', '/empty', '/empty/', '/page', '/page.html', '/missing.txt'],
  ...['/.env', '/page.html/more', '/%E0%A4%A', '/app.js'],
  accepting('gzip, deflate, br', '/app.js'),
  { path: '/page.html', method: 'HEAD' },
  { path: '/page.html', method: 'POST' },
];
const EARLY = `app.use(function* (next) {
  this.type = 'json';
  this.set('Cache-Control', 'no-store');
  yield next;
});`;
const LAST =
  "app.use(function* () { if (this.path === '/missing.txt') this.body = 'from the app'; });";
const same = (app, requests = REQUESTS) => assertSameAnswers(app, requests, { pick: statusOrAll });

describe('the recipe for koa-static', () => {
  const using = (range, options, before = '') =>
    appOf(
      { 'koa-static': range },
      `const serve = require('koa-static');\n${before}\napp.use(serve(${ROOT}${options}));\n${LAST}`,
    );

  for (const range of ['^1.5.0', '~2.0.0', '^2.1.0']) {
    it(`serves as ${range} did`, () => same(using(range, '')));
    it(`overwrites the headers that ${range} did`, () =>
      same(using(range, ', { maxage: 5000 }', EARLY)));
  }
  for (const options of [
    "{ hidden: true, index: 'page.html', defer: true }",
    "{ extensions: ['html'], setHeaders(res) { res.setHeader('X-Own', '1'); } }",
    'Object.assign({}, { gzip: false, index: false })',
  ]) {
    it(`keeps ${options}`, () => same(using('^2.1.0', `, ${options}`)));
  }

  it('reaches the calls of a function that is passed on', () => {
    const files = { 'all.js': "const serve = require('koa-static');\nmodule.exports = { serve };" };
    return same(
      appOf({ 'koa-static': '^2.1.0' }, `app.use(require('./all').serve(${ROOT}));`, files),
    );
  });

  it('is wrapped for a container that only calls generators', () => {
    const code = `app.use(require('koa-mount')('/files', require('koa-static')(${ROOT})));`;
    const app = appOf({ 'koa-mount': '^1.3.0', 'koa-static': '^2.1.0' }, code);
    return assertSameAnswers(app, ['/files/page.html'], { only: ['koa-static'] });
  });
});

describe('the recipe for koa-send', () => {
  const using = (range, options) =>
    appOf(
      { 'koa-send': range },
      `const send = require('koa-send');\n${EARLY}
      app.use(function* () {
        if (!(yield send(this, this.path, ${options}))) this.body = 'not sent';
      });`,
    );

  for (const range of ['^1.3.0', '^3.3.0']) {
    it(`sends as ${range} did, and goes on after a missing file`, () =>
      same(using(range, `{ root: ${ROOT}, index: 'index.html' }`)));
  }

  it('refuses an absolute path, which version 5 would take for a relative one', () => {
    assert.match(upgraded(using('^1.3.0', '{}')).refusals[0], /the option root/);
  });
});

describe('the recipe for koa-static-cache', () => {
  const requests = [
    ...REQUESTS,
    '/files/page.html',
    '/files/.env',
    '/home',
    accepting('gzip', '/files/app.js'),
  ];

  for (const [range, args] of [
    ['^3.1.0', ROOT],
    ['^3.1.0', `{ dir: ${ROOT}, prefix: 'files', dynamic: true }`],
    ['^3.1.0', `${ROOT}, { buffer: true, alias: { '/home': '/index.html' } }`],
    ['^4.1.0', `${ROOT}, { prefix: '/files', gzip: true, dynamic: true, maxAge: 60 }`],
  ]) {
    it(`serves as ${range} did with (${args.replace(ROOT, 'root')})`, () =>
      same(
        appOf({ 'koa-static-cache': range }, `app.use(require('koa-static-cache')(${args}));`),
        requests,
      ));
  }
});

describe('the recipe for koa-favicon', () => {
  const requests = ['GET', 'HEAD', 'OPTIONS', 'POST'].map((method) => ({
    path: '/favicon.ico',
    method,
  }));

  for (const args of ['', `${ROOT} + '/icon.ico', { maxAge: 5000 }`]) {
    it(`answers as before with ${args ? 'an' : 'no'} icon`, () =>
      same(appOf({ 'koa-favicon': '^1.2.0' }, `app.use(require('koa-favicon')(${args}));`), [
        '/',
        ...requests,
      ]));
  }
});
