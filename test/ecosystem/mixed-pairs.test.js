'use strict';

const assert = require('node:assert/strict');

const { client, describeOn, errorsOf, koexist, koexist3 } = require('./support/hosts');
const { describePackage } = require('./support/needs');
const { LONG_TEXT, PUBLIC, VIEWS } = require('./support/samples');

async function remember(ctx) {
  ctx.session.notes = [...(ctx.session.notes ?? []), ctx.request.body.note];
  ctx.body = ctx.session.notes;
}

function* longJson() {
  this.body = [LONG_TEXT];
}

describeOn([koexist, koexist3], 'packages of both eras together', (create) => {
  const sessions = {
    'koa-session 4 with koa-bodyparser 4': (app) => [
      require('koa-session4')(app),
      require('koa-bodyparser')(),
    ],
    'koa-generic-session with koa-body 8': () => [
      require('koa-generic-session')(),
      require('koa-body').koaBody(),
    ],
    'koa-session 7 with koa-body 1': (app) => [
      require('koa-session').createSession(app),
      require('koa-body1')(),
    ],
  };

  for (const [title, pair] of Object.entries(sessions)) {
    it(`keeps what was posted: ${title}`, async () => {
      const app = create();
      const api = client(app, ...pair(app), remember);
      await api.post('/').send({ note: 'a' }).expect(200, ['a']);
      await api.post('/').type('form').send('note=b').expect(200, ['a', 'b']);
    });
  }

  it('checks a token: koa-csrf with koa-session 7 and koa-bodyparser 4', async () => {
    const app = create();
    const api = client(
      app,
      require('koa-session').createSession(app),
      require('koa-bodyparser')(),
      require('koa-csrf')(),
      async (ctx) => {
        ctx.body = ctx.csrf;
      },
    );
    const { text: token } = await api.get('/').expect(200);
    await api.post('/').send({ _csrf: token }).expect(200);
    await api.post('/').send({ _csrf: 'stale' }).expect(403);
  });

  it('compresses: koa-compress 1 with koa-json', () =>
    client(create(), require('koa-compress1')(), require('koa-json')(), longJson)
      .get('/')
      .expect('Content-Encoding', 'gzip')
      .expect(200, JSON.stringify([LONG_TEXT], null, 2)));

  it('compresses: koa-compress 5 with koa-static 2', () =>
    client(create(), require('koa-compress')({ threshold: 1 }), require('koa-static2')(PUBLIC))
      .get('/hello.txt')
      .set('Accept-Encoding', 'gzip')
      .expect('Content-Encoding', 'gzip')
      .expect(200, /^Hello from a file/));

  it('answers 304: koa-conditional-get with koa-static 2', async () => {
    const api = client(create(), require('koa-conditional-get')(), require('koa-static2')(PUBLIC));
    const { headers } = await api.get('/hello.txt').expect(200);
    await api.get('/hello.txt').set('If-Modified-Since', headers['last-modified']).expect(304, '');
  });

  it('reports a refusal: koa-onerror with koa-jwt', async () => {
    const app = require('koa-onerror')(create());
    const errors = errorsOf(app);
    await client(app, require('koa-jwt')({ secret: 'a secret for tests' }), longJson)
      .get('/')
      .accept('json')
      .expect(401, { error: 'Authentication Error' });
    assert.equal(errors.length, 1);
  });

  it('checks a nested query: koa-qs with koa-parameter and koa-respond', async () => {
    const app = create();
    require('koa-qs')(app);
    const api = client(app, require('koa-parameter')(app), require('koa-respond')(), function* () {
      this.verifyParams({ page: { type: 'object', rule: { size: 'string' } } });
      this.created(this.query);
    });
    await api.get('/?page[size]=5').expect(201, { page: { size: '5' } });
    await api.get('/?page=5').expect(422);
  });

  it('renders: koa-views 8 in a koa-route handler, behind koa-helmet', () => {
    const greet = require('koa-route').get('/:name', function* (name) {
      yield this.render('greet', { greeting: 'Hi', name });
    });
    const views = require('koa-views')(VIEWS, { extension: 'pug' });
    return client(create(), require('koa-helmet')(), views, greet)
      .get('/Ada')
      .expect('X-Frame-Options', 'SAMEORIGIN')
      .expect(200, '<p>Hi, Ada</p>');
  });

  it('guards a route: koa-jwt and koa-bodyparser 4 inside koa-router 5', async () => {
    const secret = 'a secret for tests';
    const saved = [];
    const router = require('koa-router5')();
    router.post('/', require('koa-jwt')({ secret }), require('koa-bodyparser')(), function* () {
      this.body = [saved.push(this.request.body.note)];
    });
    const post = () => client(create(), router.routes()).post('/').send({ note: 'a' });
    await post().expect(401);
    await post()
      .auth(require('jsonwebtoken').sign({}, secret), { type: 'bearer' })
      .expect(200, [1]);
    assert.deepEqual(saved, ['a']);
  });

  describePackage('@koa/router', () => {
    it('logs a user in with koa-passport and koa-bodyparser 2 in a route', async () => {
      const passport = require('./support/passport')();
      const login = passport.authenticate('local', { successRedirect: '/me' });
      const router = new (require('@koa/router').Router)()
        .post('/login', require('koa-bodyparser2')(), login)
        .get('/me', async (ctx) => {
          ctx.body = { user: ctx.req.user?.name };
        });
      const app = create();
      const session = require('koa-session').createSession(app);
      const api = client(app, session, passport.initialize(), passport.session(), router.routes());
      await api.post('/login').send({ username: 'ada', password: 'wrong' }).expect(401);
      await api.get('/me').expect(200, {});
      await api.post('/login').send({ username: 'ada', password: 'right' }).expect(302);
      await api.get('/me').expect(200, { user: 'ada' });
    });
  });
});
