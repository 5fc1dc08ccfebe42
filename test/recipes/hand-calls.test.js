'use strict';

// Middleware that something other than Koa calls, through each stage of an upgrade.

const assert = require('node:assert/strict');
const { assertSameAnswers } = require('./support/answers');
const { upgraded } = require('./support/app');
const { appOf } = require('./support/payloads');

const GUARD = `function* (next) { if (this.get('X-Key') !== 'k') this.throw(401); yield next; }`;
const SECRET = `app.use(function* () { this.body = 'secret'; });`;
const BASIC = `const basic = require('koa-basic-auth')({ name: 'a', pass: 'b' });`;
const WITH_BASIC = { co: '^4.6.0', 'koa-basic-auth': '^1.1.2' };
const WITH_UNLESS = { 'koa-unless': '0.0.x', 'koa-basic-auth': '^1.1.2', 'koa-compose': '^2.4.0' };
const REQUESTS = ['/open', '/admin', '/admin/1'].flatMap((path) => [
  { path },
  { path, headers: { 'x-key': 'k', authorization: 'Basic YTpi' } },
]);
const STAGES = [{ unsafe: true, only: ['code'] }, {}, { unsafe: true, stock: true }];

async function assertGuarded(app) {
  for (const stage of STAGES) {
    const pick = ({ status, body }) => ({ status, body });
    const { answers } = await assertSameAnswers(app, REQUESTS, { ...stage, pick });
    assert.deepEqual([answers[2].status, answers[3].status], [401, 200]);
  }
}

describe("a package's middleware that the app runs itself", () => {
  for (const run of [
    'basic.apply(this, [next])',
    'basic.bind(this)(next)',
    'co.wrap(basic).call(this, next)',
    '[basic].map((each) => each.call(this, next))[0]',
  ]) {
    it(`still guards, as ${run}`, () =>
      assertGuarded(
        appOf(
          WITH_BASIC,
          `const co = require('co');
          ${BASIC}
          app.use(function* (next) { yield ${run}; });
          ${SECRET}`,
        ),
      ));
  }

  it('is named where it may reach a chain that cannot be followed', () => {
    const chain = 'all.reduceRight((rest, each) => each.call(this, rest), next)';
    const code = `${BASIC}
      const all = new Proxy([basic], {});
      app.use(function* (next) { yield ${chain}; });`;
    const { differences } = upgraded(appOf(WITH_BASIC, code), { only: ['koa-basic-auth'] });
    assert.match(differences.join(), /If it can get to this call, wrap it in convert.back/);
  });
});

describe('the recipe for koa-unless', () => {
  const app = appOf(
    WITH_UNLESS,
    `const unless = require('koa-unless');
    ${BASIC}
    const guard = ${GUARD};
    guard.unless = basic.unless = unless;
    app.use(guard.unless(function () { return this.path === '/open'; }));
    app.use(require('koa-compose')([basic.unless({ path: ['/open', /1$/] })]));
    ${SECRET}`,
  );

  it("keeps the app's guards and a package's, and what they skip", () => assertGuarded(app));

  it('has a package wait for it', () => {
    const { refusals } = upgraded(app, { only: ['koa-basic-auth'] });
    assert.match(refusals.join(), /Upgrade koa-unless first/);
  });
});

describe('handlers that reach koa-router out of sight', () => {
  const OLD = { 'koa-router': '^4.3.2' };

  it('stay generators under --unsafe while the router can call nothing else', () =>
    assertGuarded(
      appOf(
        OLD,
        `app.use(require('koa-router')(app));
        for (const [verb, path, ...names] of JSON.parse('[["get", "/admin/:id?", "guard", "show"]]'))
          app[verb].apply(app, [path].concat(names.map((name) => require('./handlers')[name])));`,
        {
          'handlers.js': `exports.guard = ${GUARD};\nexports.show = function* () { this.body = 'secret'; };`,
        },
      ),
    ));

  it('include those of app.param', () =>
    assertGuarded(
      appOf(
        OLD,
        `app.use(require('koa-router')(app));
        app.param('id', function* (id, next) { this.id = id; yield next; });
        app.get('/admin/:id?', ${GUARD}, function* () { this.body = 'secret' + this.id; });`,
      ),
    ));

  it('keep their paths on a router that comes through an injector', () =>
    assertGuarded(
      appOf(
        { 'koa-router': '^5.4.0' },
        `const router = require('koa-router')();
        require('./routes')(new Proxy({ router }, {}));
        app.use(router.routes());`,
        {
          'routes.js': `module.exports = (services) => {
            const api = services.router;
            api.all('/admin*', ${GUARD});
            api.get('/admin/:id?', function* () { this.body = 'secret'; });
          };`,
        },
      ),
    ));

  it('are left alone on a subclass of the router, with the reason', () => {
    const code = `class Ours extends require('koa-router') {}
      app.use(new Ours().get('/admin', ${GUARD}).routes());`;
    const { refusals } = upgraded(appOf({ 'koa-router': '^5.4.0' }, code));
    assert.match(refusals.join(), /This class extends the router/);
  });
});

describe('what convert.back gives', () => {
  it('is not assumed to be a promise', () => {
    const app = appOf(
      { 'koa-convert': '^2.0.0' },
      `const convert = require('koa-convert');
      app.use(function* () { yield convert.back(global.middleware).call(this); });`,
    );
    const { files } = upgraded(app, { only: ['code'], unsafe: true });
    assert.doesNotMatch(files['app.js'], /await convert\.back/);
  });
});
