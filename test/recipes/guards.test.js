'use strict';

const assert = require('node:assert/strict');
const { sign } = require('jsonwebtoken5');
const { assertSameAnswers } = require('./support/answers');
const { appOf } = require('./support/payloads');

const asking = (authorization, path = '/') => ({ path, headers: { authorization } });

describe('the recipe for koa-basic-auth', () => {
  const requests = [
    '/',
    ...['ann:word', 'ann:', 'bob:word'].map((pair) => asking(`Basic ${btoa(pair)}`)),
  ];
  const guard = "require('koa-basic-auth')({ name: 'ann', pass: 'word' })";

  for (const only of [undefined, ['koa-basic-auth']]) {
    for (const code of [guard, `function* (next) { yield* ${guard}.call(this, next); }`]) {
      it(`guards as before with ${code}${only ? ', before the code is rewritten' : ''}`, async () => {
        const app = appOf(
          { 'koa-basic-auth': '^1.1.0' },
          `app.use(${code});\napp.use(function* () { this.body = 'in'; });`,
        );
        const { answers, files } = await assertSameAnswers(app, requests, { only, stock: !only });
        assert.deepEqual(
          answers.map(({ status }) => status),
          [401, 200, 401, 401],
        );
        assert.doesNotMatch(files['app.js'], /convert/);
      });
    }
  }
});

describe('the recipe for koa-jwt', () => {
  const token = sign({ name: 'ann' }, 'secret', { noTimestamp: true });
  const bad = [sign({}, 'other'), sign({ exp: 1 }, 'secret'), sign({}, '', { algorithm: 'none' })];
  const requests = [
    '/',
    ...[token, ...bad].map((text) => asking(`Bearer ${text}`)),
    asking(`Basic ${token}`),
    asking('Bearer'),
    { path: '/', headers: { cookie: `token=${token}` } },
    `/?token=${token}`,
    '/open',
    '/sign',
  ];
  const jwtApp = (range, guard) =>
    appOf(
      { 'koa-jwt': range },
      `const jwt = require('koa-jwt');
      app.use(function* (next) {
        if (this.path !== '/sign') return yield next;
        this.body = [require('./sign')({ id: 1 }), jwt.decode('${token}')];
      });
      app.use(${guard});
      app.use(function* () { this.body = { user: this.state.user, who: this.state.who, token: (this.state.user || this.state.who) && this.state.token }; });`,
      {
        'sign.js':
          "const { sign } = require('koa-jwt');\nmodule.exports = (data) => sign(data, 'secret', { noTimestamp: true });",
      },
    );

  for (const range of ['~1.2.0', '^1.3.0']) {
    for (const guard of [
      "jwt({ secret: 'secret' })",
      "jwt({ secret: 'secret', cookie: 'token', key: 'who', passthrough: true })",
      "jwt({ secret: 'secret', getToken() { return this.query.token; } }).unless({ path: ['/open'] })",
      "jwt({ secret: 'secret' }).unless(function () { return this.path === '/open'; })",
      "jwt({ secret: 'secret' }).unless({ custom() { return this.path === '/open'; } })",
    ]) {
      it(`guards in the same words with ${guard} in ${range}`, async () => {
        const { manifest } = await assertSameAnswers(jwtApp(range, guard), requests, {
          stock: range === '~1.2.0',
        });
        assert.equal(manifest.dependencies['koa-jwt'], '^4.0.4');
      });
    }
  }
});

describe('the recipe for koa-helmet', () => {
  const headers = {
    'user-agent': 'Mozilla/5.0 (X11) AppleWebKit/537.36 Chrome/90.0 Safari/537.36',
  };
  for (const [range, ...calls] of [
    ['0.4.0', 'helmet({ noCache: true })'],
    ['0.4.0', "helmet.xframe('deny')", 'helmet.nosniff()', 'helmet.nocache()', 'helmet.hsts()'],
    [
      '0.4.0',
      "helmet.frameguard('allow-from', 'https://friend.test')",
      'helmet.hsts({ force: true })',
    ],
    ['0.4.0', 'helmet.hsts({ maxAge: 60 * 1000, includeSubdomains: true, setIf: () => true })'],
    ['0.4.0', 'helmet.hsts(JSON.parse(\'{ "force": true, "maxAge": 5000 }\'))', 'helmet.csp()'],
    [
      '0.4.0',
      `helmet.csp({ defaultSrc: "'self'", 'img-src': ['a.test'], reportUri: '/r', reportOnly: true })`,
    ],
    ['^1.2.0', 'helmet()', 'helmet.referrerPolicy()'],
    ['^1.2.0', "helmet({ frameguard: { action: 'deny' }, hsts: false })"],
  ]) {
    it(`sends the same headers for ${calls.join(', ')} in ${range}`, async () => {
      const uses = calls.map((call) => `app.use(${call});`).join('\n');
      const code = `const helmet = require('koa-helmet');\n${uses}\napp.use(function* () { this.body = 'home'; });`;
      const { manifest } = await assertSameAnswers(appOf({ 'koa-helmet': range }, code), [
        { path: '/', headers },
      ]);
      assert.equal(manifest.dependencies['koa-helmet'], '^5.2.0');
    });
  }
});

describe('koa-validate, which has no successor', () => {
  for (const [range, setUp] of [
    ['^0.2.11', 'app.use(validate());'],
    ['^1.0.7', 'validate(app);'],
  ]) {
    it(`stays at ${range}, and checks as before on stock Koa`, async () => {
      const code = `const validate = require('koa-validate');
        ${setUp}
        app.use(function* () { this.checkQuery('age').isInt(); this.body = this.errors || 'fine'; });`;
      const { answers, manifest } = await assertSameAnswers(
        appOf({ 'koa-validate': range }, code),
        ['/?age=5', '/?age=x'],
        { stock: true },
      );
      assert.match(answers[1].body, /age/);
      assert.equal(manifest.dependencies['koa-validate'], range);
    });
  }
});
