'use strict';

const assert = require('node:assert/strict');
const { assertSameAnswers } = require('./support/answers');
const { upgraded } = require('./support/app');
const { afterUpgrade, visiting } = require('./support/browser');
const { appOf, sharedFolder } = require('./support/payloads');

const ROUTES = `
  app.keys = ['secret'];
  app.use(function* () {
    if (this.path === '/in') this.session.user = 'ann';
    if (this.path === '/out') this.session = null;
    this.body = this.session && this.session.user || 'nobody';
  });`;
const VISIT = visiting('/me', '/in', '/me', '/out', '/me');

/** A store on the disk, which outlives the upgrade. Each method is written as `method` makes it. */
function storeOf(method) {
  return `
    const fs = require('fs');
    const file = (id) => require('path').join(${sharedFolder({})}, encodeURIComponent(id));
    const get = (id) => (fs.existsSync(file(id)) ? JSON.parse(fs.readFileSync(file(id))) : null);
    const set = (id, data) => fs.writeFileSync(file(id), JSON.stringify(data));
    const destroy = (id) => fs.rmSync(file(id));
    module.exports = { get: ${method('get')}, set: ${method('set')}, destroy: ${method('destroy')} };`;
}

const STORES = {
  generators: (name) => `function* (id, data) { return ${name}(id, data); }`,
  thunks: (name) => `(id, data) => (done) => setImmediate(done, null, ${name}(id, data))`,
  promises: (name) => `async (id, data) => ${name}(id, data)`,
};

async function assertStaysSignedIn(app, options) {
  const result = await assertSameAnswers(app, VISIT, options);
  assert.deepEqual(
    result.answers.map(({ body }) => body),
    ['nobody', 'ann', 'ann', 'nobody', 'nobody'],
  );
  assert.equal(await afterUpgrade(app, options), 'ann');
  return result;
}

describe('the recipe for koa-session', () => {
  const sessionApp = (range, code, files) =>
    appOf(
      { 'koa-session': range },
      `const session = require('koa-session');\n${code}${ROUTES}`,
      files,
    );

  for (const [range, call, successor] of [
    ['^2.0.0', 'session()', '^7.0.2'],
    ['^3.4.0', 'session(app)', '^7.0.2'],
    ['^3.4.0', "session({ key: 'sid', maxage: 60 * 1000 }, app)", '^7.0.2'],
    ['^3.4.0', 'session({ store: {}, rolling: true }, app)', '^7.0.2'],
    ['^3.4.0', "session(app, require('./settings'))", '^6.4.0'],
    ['^4.8.0', 'session({ maxAge: null, sameSite: true }, app)', '^6.4.0'],
  ]) {
    it(`keeps users of ${call} in ${range} signed in`, async () => {
      const files = { 'settings.js': 'module.exports = { secure: 0, key: undefined, store: {} };' };
      const { manifest } = await assertStaysSignedIn(
        sessionApp(range, `app.use(${call});`, files),
        { stock: true },
      );
      assert.equal(manifest.dependencies['koa-session'], successor);
    });
  }

  for (const [kind, method] of Object.entries(STORES)) {
    it(`keeps the sessions in a store of ${kind}`, async () => {
      const code = "app.use(session({ store: require('./store') }, app));";
      await assertStaysSignedIn(sessionApp('^4.8.0', code, { 'store.js': storeOf(method) }));
    });
  }

  it("keeps the cookie's attributes, its name on the context, and undefined as a way out", async () => {
    const code = `
      app.use(session({ maxAge: 5000, path: '/in', httpOnly: false }, app));
      app.use(function* (next) {
        this.set('X-Key', this.sessionKey);
        if (this.path === '/leave') this.session = undefined;
        yield next;
      });`;
    const pick = ({ status, headers }) => ({
      status,
      key: headers['x-key'],
      cookies: headers['set-cookie'].map((line) =>
        line.replace(/=[^;]*|(?<=expires)=[^;]*/, '').replace(/\d\d:\d\d:\d\d/, ''),
      ),
    });
    await assertSameAnswers(sessionApp('^3.4.0', code), ['/in', '/leave'], { pick });
  });

  it('refuses where it cannot give the cookie its name', () => {
    const { refusals, manifest } = upgraded(
      sessionApp('^3.4.0', 'app.context.makeSession = session;'),
    );
    assert.match(refusals[0], /koa-session is handed on here/);
    assert.equal(manifest.dependencies['koa-session'], '^3.4.0');
  });
});

describe('the recipe for koa-generic-session', () => {
  const genericApp = (code, files) =>
    appOf(
      { 'koa-generic-session': '^1.11.0' },
      `const session = require('koa-generic-session');\n${code}`,
      files,
    );

  for (const [kind, method] of Object.entries(STORES)) {
    it(`keeps the sessions in a store of ${kind}`, async () => {
      const code = `app.use(session({ store: require('./store') }));${ROUTES}`;
      await assertStaysSignedIn(genericApp(code, { 'store.js': storeOf(method) }), {
        unsafe: true,
        stock: true,
      });
    });
  }

  it('keeps a store that comes in computed options', async () => {
    await assertStaysSignedIn(
      genericApp(`app.use(session(require('./settings')));${ROUTES}`, {
        'settings.js': "module.exports = { key: 'id', prefix: 'p', store: require('./store') };",
        'store.js': storeOf(STORES.generators),
      }),
    );
  });

  it('keeps deferred sessions, regenerateSession and sessionStore', async () => {
    const app = genericApp(`
      app.keys = ['secret'];
      app.use(session({ defer: true, store: new session.MemoryStore() }));
      app.use(function* () {
        const current = yield* this.session;
        if (this.path === '/in') current.user = 'ann';
        if (this.path === '/new') yield* this.regenerateSession();
        if (this.path === '/bare') yield this.regenerateSession;
        const stored = yield* this.sessionStore.get(this.sessionId);
        this.body = [(yield this.session).user, stored && stored.user];
      });`);
    const { answers } = await assertSameAnswers(
      app,
      visiting('/in', '/me', '/new', '/in', '/bare', '/me'),
    );
    assert.equal(answers[1].body, '["ann","ann"]');
    assert.equal(answers[4].body, '[null,null]');
  });
});

describe('the recipe for koa-csrf', () => {
  const csrfApp = (code) =>
    appOf(
      { 'koa-csrf': '^2.5.0', 'koa-session': '^3.4.0' },
      `const csrf = require('koa-csrf');
      app.keys = ['secret'];
      app.use(require('koa-session')(app));
      ${code}
      app.use(function* () { this.body = this.path === '/token' ? this.csrf : 'done'; });`,
    );
  const attempts = (pick) => async (send) => {
    const post = async (path, headers) => pick(await send({ method: 'POST', path, headers }));
    const [mine, other] = [await send('/token'), await send('/token')];
    const cookie = mine.headers['set-cookie'].map((line) => line.split(';')[0]).join('; ');
    return [
      await post('/', { cookie, 'x-csrf-token': mine.body }),
      await post(`/?_csrf=${mine.body}`, { cookie }),
      await post('/', { cookie, 'x-csrf-token': other.body }),
      await post('/', { cookie }),
      await post('/', { 'x-csrf-token': mine.body }),
      (await send('/')).headers['set-cookie'] ?? 'no session',
    ];
  };

  it('guards as before', async () => {
    const app = csrfApp("app.use(csrf({ excludedMethods: ['POST'] }));");
    const { answers } = await assertSameAnswers(
      app,
      attempts(({ status }) => status),
      { stock: true },
    );
    assert.deepEqual(answers, [200, 200, 403, 403, 403, 'no session']);
  });

  for (const code of [
    'csrf(app); app.use(csrf.middleware);',
    'app.use(csrf(JSON.parse(\'{ "disableQuery": true }\')));',
    "csrf(app); app.use(function* (next) { if (this.method === 'POST') this.request.assertCSRF(); yield next; });",
  ]) {
    it(`guards in the same words with ${code}`, async () => {
      const { answers } = await assertSameAnswers(
        csrfApp(code),
        attempts(({ body }) => body),
        { stock: true },
      );
      assert.deepEqual(answers.slice(2, 5), [
        'invalid csrf token',
        'token is missing',
        'secret is missing',
      ]);
    });
  }
});

describe('koa-flash, which has no successor', () => {
  it('stays, and works with the new koa-session on stock Koa', async () => {
    const app = appOf(
      { 'koa-flash': '^1.0.0', 'koa-session': '^3.4.0' },
      `app.keys = ['secret'];
      app.use(require('koa-session')(app));
      app.use(require('koa-flash')());
      app.use(function* () {
        if (this.path === '/in') this.flash = { note: 'hello' };
        this.body = this.flash;
      });`,
    );
    const { answers, manifest } = await assertSameAnswers(app, visiting('/in', '/me', '/me'), {
      stock: true,
    });
    assert.match(manifest.dependencies.koa, /^\^?3/);
    assert.deepEqual(
      answers.map(({ body }) => body),
      ['{}', '{"note":"hello"}', '{}'],
    );
  });
});
