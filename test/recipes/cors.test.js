'use strict';

const assert = require('node:assert/strict');
const { assertSameAnswers } = require('./support/answers');
const { appOf } = require('./support/payloads');

const ORIGINS = ['https://friend.test', 'https://other.test'];
const REQUESTS = [...ORIGINS, undefined].flatMap((origin) => {
  const headers = origin ? { origin } : {};
  const asks = {
    'access-control-request-method': 'PATCH',
    'access-control-request-headers': 'x-any',
  };
  return [
    { path: '/', headers },
    { path: '/error', headers },
    { method: 'OPTIONS', path: '/', headers },
    { method: 'OPTIONS', path: '/', headers: { ...headers, ...asks } },
  ];
});

/** What a browser makes of each answer. */
async function asBrowser(send) {
  const seen = [];
  for (const request of REQUESTS) {
    const { status, body, headers } = await send(request);
    const read = (name) => headers[`access-control-${name}`];
    const { origin, 'access-control-request-method': isPreflight } = request.headers;
    const isNamed = read('allow-origin') === origin;
    const isAllowed =
      origin && (isPreflight || !request.method) && (isNamed || read('allow-origin') === '*');
    const names = isPreflight ? ['allow-methods', 'allow-headers', 'max-age'] : ['expose-headers'];
    const withCookies = isNamed && read('allow-credentials') === 'true';
    seen.push({
      request,
      status,
      body,
      allows: isAllowed ? [withCookies, ...names.map(read)] : false,
    });
  }
  return seen;
}

function corsApp(name, range, options) {
  return appOf(
    { [name]: range },
    `const cors = require('${name}');
    app.use(cors(${options}));
    app.use(function* () { if (this.path === '/error') this.throw(409); this.body = 'reached'; });`,
  );
}

describe('the recipe for koa-cors', () => {
  for (const options of [
    '',
    "{ credentials: true, expose: ['link'], headers: 'x-one', methods: ['GET', 'PATCH'], maxAge: 0 }",
    "{ origin: '*', credentials: true, maxAge: '60' }",
    "{ origin: 'https://friend.test', credentials: true, allowMethods: 'PATCH', maxAge: 60 }",
    '{ origin: false }',
    '{ origin: process.env.NO_SUCH_ORIGIN, credentials: true }',
    "{ origin: ['https://friend.test'] }",
    '{ origin: (request) => /friend/.test(request.header.origin) && request.header.origin, credentials: true }',
    "{ origin() { return '*'; }, credentials: true }",
    'JSON.parse(\'{ "credentials": "yes", "maxAge": 5, "expose": "link" }\')',
  ]) {
    it(`allows just what cors(${options}) allowed`, async () => {
      const { manifest } = await assertSameAnswers(
        corsApp('koa-cors', '0.0.16', options),
        asBrowser,
      );
      assert.deepEqual(
        Object.keys(manifest.dependencies).filter((name) => /cors/.test(name)),
        ['@koa/cors'],
      );
    });
  }

  it('still lets any origin in by default, but not with PATCH', async () => {
    const { answers } = await assertSameAnswers(corsApp('koa-cors', '0.0.16', ''), asBrowser, {
      stock: true,
    });
    assert.deepEqual(answers[3].allows, [false, 'GET,HEAD,PUT,POST,DELETE', 'x-any', undefined]);
  });
});

describe('the recipe for kcors', () => {
  for (const [range, options] of [
    ['^1.3.0', ''],
    ['~1.0.1', '{ credentials: true }'],
    ['~1.0.1', "{ origin: () => 'https://friend.test' }"],
    ['^1.3.0', "{ origin: '*', credentials: true, exposeHeaders: ['link'] }"],
    ['^1.3.0', "{ origin: 'https://friend.test', credentials: 1, maxAge: 60 }"],
    ['^1.3.0', "{ origin: () => '*', credentials: true }"],
    [
      '^1.3.0',
      "{ *origin(ctx) { return yield Promise.resolve(/friend/.test(ctx.get('origin')) && ctx.get('origin')); } }",
    ],
    ['^1.3.0', 'JSON.parse(\'{ "credentials": true, "allowMethods": ["GET"] }\')'],
  ]) {
    it(`allows just what cors(${options}) allowed in ${range}`, async () => {
      const { manifest } = await assertSameAnswers(corsApp('kcors', range, options), asBrowser);
      assert.equal(manifest.dependencies['@koa/cors'], '^5.0.0');
    });
  }
});
