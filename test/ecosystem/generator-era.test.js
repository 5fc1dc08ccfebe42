'use strict';

const assert = require('node:assert/strict');
const { readFileSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { Readable } = require('node:stream');
const supertest = require('supertest');

const { client, describeOn, errorsOf, koa1, koexist, koexist3, stack } = require('./support/hosts');
const { LONG_TEXT, PUBLIC, VIEWS, loggedBy } = require('./support/samples');

const reply = (read) =>
  function* () {
    this.body = read(this);
  };
const echoBody = reply((ctx) => ctx.request.body);
const streamText = reply(() => Readable.from([Buffer.from(LONG_TEXT)], { objectMode: false }));

function* countVisits() {
  if (this.path === '/logout') this.session = null;
  else this.session.visits = (this.session.visits ?? 0) + 1;
  this.body = { visits: this.session?.visits };
}

describeOn([koa1, koexist, koexist3], 'Koa 1 era packages', (create) => {
  describe('koa-router 5', () => {
    function routed() {
      const router = require('koa-router5')({ prefix: '/api' });
      router.param('id', function* (id, next) {
        this.state.id = Number(id);
        yield next;
      });
      router.get(
        'thing',
        '/things/:id([0-9]{5})',
        reply((ctx) => ctx.state),
      );
      router.get(
        '/request/*',
        reply((ctx) => ctx.params[0]),
      );
      router.redirect('/old', '/api/things/12345');
      return client(create(), router.routes(), router.allowedMethods());
    }

    it('matches patterns and wildcards', async () => {
      await routed().get('/api/things/12345').expect(200, { id: 12345 });
      await routed().get('/api/things/123').expect(404);
      await routed().get('/api/request/a/b').expect(200, 'a/b');
    });

    it('redirects', () =>
      routed().get('/api/old').expect(301).expect('Location', '/api/things/12345'));

    it('answers for other methods', async () => {
      await routed().post('/api/things/12345').expect(405).expect('Allow', 'HEAD, GET');
      await routed().options('/api/things/12345').expect(204).expect('Allow', 'HEAD, GET');
    });
  });

  describe('koa-route', () => {
    const route = require('koa-route');

    it('passes the captures, then next', async () => {
      const greet = route.get('/:greeting/:name', function* (greeting, name, next) {
        yield next;
        this.body = `${greeting}, ${name}${this.body}`;
      });
      const api = client(
        create(),
        greet,
        reply(() => '!'),
      );
      await api.get('/hello/J%C3%B6rg').expect(200, 'hello, Jörg!');
      await api.post('/hello/you').expect(200, '!');
    });
  });

  describe('koa-mount 1', () => {
    const mount = require('koa-mount1');

    it('strips the prefix inside the sub-app alone', async () => {
      const blog = stack(create(), function* (next) {
        this.state.inside = this.path;
        yield next;
      });
      const paths = reply((ctx) => ({ ...ctx.state, after: ctx.path }));
      const api = client(create(), mount('/blog', blog), paths);
      await api.get('/blog/first').expect(200, { inside: '/first', after: '/blog/first' });
      await api.get('/blogs').expect(200, { after: '/blogs' });
    });
  });

  describe('koa-compose 2', () => {
    it('runs a stack as one middleware', () => {
      const around = (tag) =>
        function* (next) {
          yield* next;
          this.body = `<${tag}>${this.body}</${tag}>`;
        };
      const composed = require('koa-compose2')([around('p'), around('b')]);
      return client(
        create(),
        composed,
        reply(() => 'hi'),
      )
        .get('/')
        .expect(200, '<p><b>hi</b></p>');
    });
  });

  describe('koa-body 1', () => {
    const body = require('koa-body1');

    it('parses JSON and forms', async () => {
      const api = client(create(), body(), echoBody);
      await api.post('/').send({ n: 1 }).expect(200, { n: 1 });
      await api
        .post('/')
        .type('form')
        .send('a[b]=c')
        .expect(200, { a: { b: 'c' } });
    });

    it('parses uploads', () => {
      const describeUpload = reply(({ request: { body } }) => {
        const text = readFileSync(body.files.note.path, 'utf8');
        rmSync(body.files.note.path);
        return { ...body.fields, text };
      });
      // Its formidable would otherwise call os.tmpDir(), which Node has removed.
      const options = { multipart: true, formidable: { uploadDir: tmpdir() } };
      return client(create(), body(options), describeUpload)
        .post('/')
        .field('title', 'Note')
        .attach('note', Buffer.from('Buy milk'), 'note.txt')
        .expect(200, { title: 'Note', text: 'Buy milk' });
    });
  });

  describe('koa-bodyparser 2', () => {
    const parsed = (options) => client(create(), require('koa-bodyparser2')(options), echoBody);

    it('parses JSON', () => parsed().post('/').send({ n: 1 }).expect(200, { n: 1 }));
    it('refuses broken JSON', () => parsed().post('/').type('json').send('{').expect(400));
    it('enforces its limit', () => parsed({ jsonLimit: 4 }).post('/').send({ n: 1 }).expect(413));
  });

  describe('co-body', () => {
    it('is yielded, and its errors are thrown at the yield', async () => {
      const api = client(create(), function* () {
        this.body = yield require('co-body')(this);
      });
      await api.post('/').type('form').send('n=1').expect(200, { n: '1' });
      await api.post('/').type('image/png').send('png').expect(415);
    });
  });

  describe('koa-static 2', () => {
    const served = () =>
      client(
        create(),
        require('koa-static2')(PUBLIC),
        reply(() => 'no file'),
      );

    it('sends files and indexes', async () => {
      await served()
        .get('/hello.txt')
        .expect('Content-Type', /^text\/plain/)
        .expect(200, /^Hello from a file/);
      await served()
        .get('/')
        .expect('Content-Type', /^text\/html/)
        .expect(200, /Home/);
    });

    it('passes on when there is no file', () => served().get('/none.txt').expect(200, 'no file'));
  });

  for (const name of ['koa-session4', 'koa-generic-session']) {
    describe(name.replace(/\d/, ' $&'), () => {
      it('keeps a session in signed cookies until it is cleared', async () => {
        const app = create();
        const session = require(name);
        const api = client(app, name === 'koa-session4' ? session(app) : session(), countVisits);
        await api
          .get('/')
          .expect('Set-Cookie', /\.sig=/)
          .expect(200, { visits: 1 });
        await api.get('/').expect(200, { visits: 2 });
        await api.get('/logout').expect(200);
        await api.get('/').expect(200, { visits: 1 });
      });
    });
  }

  describe('koa-pug', () => {
    it('recognises the app and renders with ctx.state', () => {
      const app = create();
      const Pug = require('koa-pug');
      new Pug({ app, viewPath: VIEWS });
      return client(app, function* () {
        this.state.greeting = 'Hello';
        this.render('greet', { name: 'Ada' });
      })
        .get('/')
        .expect('Content-Type', /^text\/html/)
        .expect(200, '<p>Hello, Ada</p>');
    });
  });

  describe('koa-views 4', () => {
    it('renders with ctx.state', () =>
      client(create(), require('koa-views4')(VIEWS, { extension: 'ejs' }), function* () {
        this.state.greeting = 'Hi';
        yield this.render('greet', { name: 'Ada' });
      })
        .get('/')
        .expect(200, '<p>Hi, Ada</p>'));
  });

  describe('koa-compress 1', () => {
    const compressed = (source) => client(create(), require('koa-compress1')(), source).get('/');

    it('compresses text, and drops its length', async () => {
      const { headers } = await compressed(reply(() => LONG_TEXT))
        .expect('Content-Encoding', 'gzip')
        .expect('Vary', 'Accept-Encoding')
        .expect(200, LONG_TEXT);
      assert.equal(headers['content-length'], undefined);
    });

    it('compresses JSON', () =>
      compressed(reply(() => [LONG_TEXT]))
        .expect('Content-Encoding', 'gzip')
        .expect(200, [LONG_TEXT]));
  });

  describe('koa-logger 1', () => {
    const logged = (source, status) =>
      loggedBy(stack(create(), require('koa-logger1')(), source), (server) =>
        supertest(server).get('/log').expect(status),
      );

    it('counts the bytes of a stream', async () => {
      const [request, response] = await logged(streamText, 200);
      assert.equal(request, '<-- GET /log');
      assert.match(response, /^--> GET \/log 200 \S+ 4\.3kb$/);
    });

    it('logs an error', async () => {
      const [, response] = await logged(
        reply((ctx) => ctx.throw(418)),
        418,
      );
      assert.match(response, /^xxx GET \/log 418/);
    });
  });

  describe('koa-onerror', () => {
    it('replaces the error response', async () => {
      const app = require('koa-onerror')(create());
      const errors = errorsOf(app);
      const api = client(
        app,
        reply((ctx) => ctx.throw(409, 'Taken')),
      );
      await api.get('/').accept('json').expect(409, { error: 'Taken' });
      await api.get('/').accept('html').expect('Content-Type', /html/).expect(409);
      assert.deepEqual(
        errors.map((error) => error.message),
        ['Taken', 'Taken'],
      );
    });
  });

  describe('koa-qs', () => {
    it('replaces the query of its own app alone', async () => {
      const ask = (app) =>
        client(
          app,
          reply((ctx) => ctx.query),
        ).get('/?a[b]=c');
      const nested = create();
      require('koa-qs')(nested);
      await ask(nested).expect(200, { a: { b: 'c' } });
      await ask(create()).expect(200, { 'a[b]': 'c' });
    });
  });

  describe('koa-csrf', () => {
    const csrf = require('koa-csrf');
    const forms = {
      'as middleware': () => csrf(),
      'installed on the app': (app) => csrf(app) && csrf.middleware,
    };

    for (const [form, install] of Object.entries(forms)) {
      it(`checks tokens ${form}`, async () => {
        const app = create();
        const api = client(
          app,
          require('koa-session4')(app),
          install(app),
          reply((ctx) => ctx.csrf),
        );
        const { text: token } = await api.get('/').expect(200);
        await api.post('/').set('X-CSRF-Token', token).expect(200);
        await api.post('/').set('X-CSRF-Token', 'stale').expect(403, 'invalid csrf token');
      });
    }
  });

  describe('koa-passport', () => {
    // Its request inherits from ctx.request, but has an `app` that imitates Express's.
    it('gives a strategy a request whose members all work', () => {
      const passport = require('./support/passport')().use('reader', {
        authenticate(req) {
          req.query = { ...req.query, b: '2' };
          const { query, protocol, length, ip, hostname } = req;
          const origin = req.origin === req.ctx.origin;
          req.ctx.body = {
            query,
            protocol,
            length,
            origin,
            hostname,
            ip: ip === req.ctx.ip,
            is: req.is('json'),
          };
          this.pass();
        },
      });
      return client(create(), passport.initialize(), passport.authenticate('reader'))
        .post('/?a=1')
        .send({})
        .expect(200, {
          query: { a: '1', b: '2' },
          protocol: 'http',
          length: 2,
          origin: true,
          hostname: '127.0.0.1',
          ip: true,
          is: 'json',
        });
    });

    it('logs a user in, and remembers them', async () => {
      const passport = require('./support/passport')();
      const app = create();
      const login = passport.authenticate('local', { successRedirect: '/me' });
      const api = client(
        app,
        require('koa-generic-session')(),
        require('koa-bodyparser2')(),
        passport.initialize(),
        passport.session(),
        require('koa-router5')().post('/login', login).routes(),
        reply((ctx) => ({ known: ctx.isAuthenticated(), user: ctx.req.user })),
      );
      await api.post('/login').send({ username: 'ada', password: 'wrong' }).expect(401);
      await api.get('/me').expect(200, { known: false });
      await api
        .post('/login')
        .send({ username: 'ada', password: 'right' })
        .expect('Location', '/me');
      await api.get('/me').expect(200, { known: true, user: { name: 'ada' } });
    });
  });
});
