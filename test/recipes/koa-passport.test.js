'use strict';

const assert = require('node:assert/strict');
const { assertSameAnswers } = require('./support/answers');
const { upgraded } = require('./support/app');
const { afterUpgrade, visiting } = require('./support/browser');
const { appOf } = require('./support/payloads');

const STRATEGY = `
  const passport = module.exports = new (require('koa-passport').KoaPassport)();
  passport.use('word', {
    authenticate(req) {
      if (req.query.word === 'error') return this.error(new Error('broken'));
      return req.query.word === 'wrong' ? this.fail() : this.success({ name: 'ann' });
    },
  });`;
const SERIALIZERS = `
  passport.serializeUser((user, done) => done(null, user.name));
  passport.deserializeUser((name, done) => done(null, { name }));`;

function passportApp(code, files) {
  return appOf(
    { 'koa-passport': '^1.3.0', 'koa-session': '^3.4.0' },
    `const passport = require('./passport');
    app.keys = ['secret'];
    app.use(require('koa-session')(app));
    app.use(passport.initialize());
    app.use(passport.session());
    ${code}
    app.use(function* () {
      if (this.path === '/out') this.req.logout();
      const isIn = this.req.isAuthenticated() && !this.isUnauthenticated();
      this.body = isIn ? [this.passport.user.name, this.req.user.name, this.session.passport.user].join() : 'nobody';
    });`,
    { 'passport.js': STRATEGY + SERIALIZERS, ...files },
  );
}

const at = (path, body) => `app.use(function* (next) {
  if (this.path !== '${path}') return yield next;
  const ctx = this;
  ${body}
});`;
const CALLBACK = `function* (error, user) {
  if (error) throw error;
  if (!user) ctx.throw(403);
  yield ctx.login(user);
  ctx.body = 'welcome';
}`;

describe('the recipe for koa-passport', () => {
  const visit = visiting(
    '/me',
    '/in?word=wrong',
    '/in?word=error',
    '/me',
    '/in',
    '/me',
    '/out',
    '/me',
  );
  const logins = {
    'middleware that is lent next': at(
      '/in',
      "yield passport.authenticate('word').call(this, next);",
    ),
    'yield* and a callback': at(
      '/in',
      `yield* passport.authenticate('word', ${CALLBACK}).call(this, next);`,
    ),
    'middleware that is yielded': at(
      '/in',
      `yield passport.authenticate('word', {}, ${CALLBACK}.bind(this));`,
    ),
    'a helper that has no this': `function* signIn(ctx) { yield passport.authenticate('word', ${CALLBACK}); }
      ${at('/in', 'yield signIn(this);')}`,
    'a function in another file': at(
      '/in',
      `yield require('./wrap')('word', ${CALLBACK}).call(this, next);`,
    ),
    'req.logIn': at(
      '/in',
      `if (this.query.word) this.throw(403);
      this.req.logIn({ name: 'ann' }, (error) => { this.body = String(error); });`,
    ),
    'the thunk of login': at(
      '/in',
      `if (this.query.word) this.throw(403);
      yield new Promise((resolve) => this.login({ name: 'ann' })(resolve));`,
    ),
  };
  const files = {
    'wrap.js': "module.exports = (name, done) => require('./passport').authenticate(name, done);",
  };

  for (const [name, code] of Object.entries(logins)) {
    for (const only of [undefined, ['koa-passport']]) {
      it(`signs in and out with ${name}${only ? ', before the code is rewritten' : ''}`, async () => {
        const { answers } = await assertSameAnswers(passportApp(code, files), visit, {
          only,
          stock: !only,
        });
        const seen = [3, 5, 7].map((index) => answers[index].body);
        assert.deepEqual(seen, ['nobody', 'ann,ann,ann', 'nobody']);
      });
    }
  }

  it('keeps users signed in, and leaves no generator or adapter', async () => {
    const app = passportApp(logins['yield* and a callback']);
    assert.equal(await afterUpgrade(app), 'ann,ann,ann');
    assert.doesNotMatch(upgraded(app).files['app.js'], /function\*|convert|co\.wrap/);
  });

  it('takes the newest release for an app without sessions', async () => {
    const app = appOf(
      { 'koa-passport': '^1.3.0' },
      `const passport = require('./passport');
      app.use(passport.initialize());
      app.use(passport.authenticate('word', { session: false }));
      app.use(function* () { const { passport: { user } } = this; this.body = [user, this.passport]; });`,
      { 'passport.js': STRATEGY },
    );
    const pick = ({ status, body }) => ({ status, body: body.match(/"name":"ann"/g) ?? body });
    const { manifest, answers } = await assertSameAnswers(app, ['/', '/?word=wrong'], { pick });
    assert.equal(manifest.dependencies['koa-passport'], '^6.0.0');
    assert.equal(answers[1].status, 401);
  });

  it('keeps the user where the app replaces its state', async () => {
    const code = `app.use(function* (next) { this.state = { title: 'shop' }; yield next; });`;
    const app = passportApp(code + logins['middleware that is lent next']);
    const { answers } = await assertSameAnswers(app, visit);
    assert.equal(answers[5].body, 'ann,ann,ann');
  });

  it('moves the user in templates', () => {
    const page = '{{@koa.passport.user.name}} {{@koa.session.passport.user}}\n{{passport.user}}';
    const { files, differences } = upgraded(passportApp('', { 'views/page.hbs': page }));
    assert.match(
      files['views/page.hbs'],
      /^{{@koa\.state\.user\.name}} {{@koa\.session\.passport\.user}}/,
    );
    assert.ok(differences.some((text) => text.includes('has to be state.user')));
  });

  for (const [code, cause] of [
    ["this.state.user = { name: 'guest' };", /take that for a signed-in user/],
    ["Object.assign(this.state, { user: 'guest' });", /take that for a signed-in user/],
    ["this.login({ name: 'ann' });", /never waited for/],
  ]) {
    it(`refuses ${code}, which would sign someone in`, () => {
      const { refusals, manifest } = upgraded(passportApp(at('/', code)));
      assert.match(refusals[0], cause);
      assert.equal(manifest.dependencies['koa-passport'], '^1.3.0');
    });
  }
});
