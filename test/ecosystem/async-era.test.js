'use strict';

const assert = require('node:assert/strict');
const { once } = require('node:events');
const { readFile, rm } = require('node:fs/promises');
const { Readable } = require('node:stream');
const sinon = require('sinon');
const supertest = require('supertest');

const { client, describeOn, koa3, koexist, koexist3, stack } = require('./support/hosts');
const { describePackage } = require('./support/needs');
const { LONG_TEXT, PUBLIC, VIEWS, loggedBy } = require('./support/samples');

const answer = (read) => async (ctx) => {
  ctx.body = await read(ctx);
};
const parsedBody = answer((ctx) => ctx.request.body);
const ok = answer(() => 'ok');

describeOn([koa3, koexist, koexist3], 'async era packages', (create) => {
  /** A client of one package's middleware, followed by a handler. */
  const using = (name, options, handler = ok) => client(create(), require(name)(options), handler);

  describePackage('@koa/router', () => {
    function routed() {
      const { Router } = require('@koa/router');
      const posts = new Router().get(
        'post',
        '/:post',
        answer((ctx) => ({ ...ctx.params, ...ctx.state })),
      );
      const users = new Router({ prefix: '/users' })
        .param('user', (user, ctx, next) => {
          ctx.state.name = user.toUpperCase();
          return next();
        })
        .use('/:user/posts', posts.routes());
      return client(create(), users.routes(), users.allowedMethods());
    }

    it('runs nested routes and params', () =>
      routed().get('/users/ada/posts/7').expect(200, { user: 'ada', post: '7', name: 'ADA' }));

    it('answers for other methods', async () => {
      await routed().put('/users/ada/posts/7').expect(405).expect('Allow', 'HEAD, GET');
      await routed().options('/users/ada/posts/7').expect(200, '').expect('Allow', 'HEAD, GET');
    });
  });

  describePackage('koa-mount', () => {
    it('mounts an app under a prefix', async () => {
      const shop = stack(
        create(),
        answer((ctx) => [ctx.mountPath, ctx.path, ctx.originalUrl]),
      );
      const api = client(create(), require('koa-mount')('/shop', shop));
      await api.get('/shop/cart?n=1').expect(200, ['/shop', '/cart', '/shop/cart?n=1']);
      await api.get('/shopping').expect(404);
    });
  });

  describePackage('koa-compose', () => {
    const quote = async (ctx, next) => {
      await next();
      ctx.body = `(${ctx.body})`;
    };

    it('runs a stack as one middleware', () =>
      using('koa-compose', [quote, quote]).get('/').expect(200, '((ok))'));
  });

  describePackage('koa-bodyparser', () => {
    const post = (options) => using('koa-bodyparser', options, parsedBody).post('/');

    it('parses forms', () =>
      post()
        .type('form')
        .send('a[]=1')
        .expect(200, { a: ['1'] }));
    it('refuses broken JSON', () => post().type('json').send('[').expect(400));
    it('enforces its limit', () => post({ formLimit: 2 }).type('form').send('a=1').expect(413));
  });

  describePackage('koa-body', () => {
    const post = (handler) =>
      client(create(), require('koa-body').koaBody({ multipart: true }), handler).post('/');

    it('parses JSON', () =>
      post(parsedBody)
        .send({ n: [1] })
        .expect(200, { n: [1] }));

    it('parses uploads', () =>
      post(
        answer(async ({ request }) => {
          const text = await readFile(request.files.list.filepath, 'utf8');
          await rm(request.files.list.filepath);
          return [request.body.owner, text];
        }),
      )
        .field('owner', 'Ada')
        .attach('list', Buffer.from('Tea'), 'list.txt')
        .expect(200, ['Ada', 'Tea']));
  });

  describePackage('koa-static', () => {
    it('sends a file, or only its headers', async () => {
      const api = using('koa-static', PUBLIC);
      const { headers } = await api.get('/hello.txt').expect(200, /^Hello from a file/);
      await api.head('/hello.txt').expect('Content-Length', headers['content-length']).expect(200);
    });

    it('passes on when there is no file', () =>
      using('koa-static', PUBLIC).get('/none').expect(200, 'ok'));
  });

  describePackage('koa-views', () => {
    it('renders with ctx.state', () =>
      client(create(), require('koa-views')(VIEWS, { extension: 'pug' }), (ctx) => {
        ctx.state.greeting = 'Welcome';
        return ctx.render('greet', { name: 'Ada' });
      })
        .get('/')
        .expect('Content-Type', /^text\/html/)
        .expect(200, '<p>Welcome, Ada</p>'));
  });

  describePackage('koa-session', () => {
    it('keeps a session, and ignores one whose signature is missing', async () => {
      const app = create();
      const count = answer(({ session }) => [(session.n = (session.n ?? 0) + 1)]);
      const api = client(app, require('koa-session').createSession(app), count);
      await api.get('/').expect(200, [1]);
      const { headers } = await api.get('/').expect(200, [2]);
      await client(app).get('/').set('Cookie', headers['set-cookie'][0]).expect(200, [1]);
    });
  });

  describePackage('koa-helmet', () => {
    it('sets its headers on the raw response', () =>
      using(
        'koa-helmet',
        {},
        answer((ctx) => ctx.response.get('X-Frame-Options')),
      )
        .get('/')
        .expect('X-Content-Type-Options', 'nosniff')
        .expect(200, 'SAMEORIGIN'));
  });

  describePackage('koa-compress', () => {
    const bodies = { text: () => LONG_TEXT, 'a stream': () => Readable.from([LONG_TEXT]) };

    for (const [kind, body] of Object.entries(bodies)) {
      for (const encoding of ['gzip', 'br']) {
        it(`compresses ${kind} with ${encoding}`, () =>
          using('koa-compress', {}, (ctx) => Object.assign(ctx, { type: 'text', body: body() }))
            .get('/')
            .set('Accept-Encoding', encoding)
            .expect('Content-Encoding', encoding)
            .expect(200, LONG_TEXT));
      }
    }
  });

  describePackage('koa-logger', () => {
    it('logs a request and the size of its response', async () => {
      const app = stack(
        create(),
        require('koa-logger')(),
        answer(() => '12345'),
      );
      const lines = await loggedBy(app, (server) => supertest(server).get('/five').expect(200));
      assert.match(lines.join('\n'), /^<-- GET \/five\n--> GET \/five 200 \S+ 5b$/i);
    });
  });

  describePackage('koa-json', () => {
    const json = (body) => using('koa-json', {}, (ctx) => Object.assign(ctx, { body })).get('/');

    it('indents an object', () =>
      json({ a: 1 }).expect('Content-Type', /json/).expect(200, '{\n  "a": 1\n}'));

    it('turns an object stream into an array', () =>
      json(Readable.from([{ a: 1 }, { a: 2 }])).expect(200, [{ a: 1 }, { a: 2 }]));
  });

  describePackage('koa-respond', () => {
    it('adds its methods to the context', async () => {
      const responding = (handler) => using('koa-respond', {}, handler).get('/');
      await responding((ctx) => ctx.created({ id: 1 })).expect(201, { id: 1 });
      await responding((ctx) => ctx.notFound('Gone')).expect(404, { message: 'Gone' });
      await responding((ctx) => ctx.noContent()).expect(204, '');
    });
  });

  describePackage('@koa/cors', () => {
    const origin = 'https://shop.example';
    const cors = (handler) =>
      using('@koa/cors', { credentials: true }, handler).set('Origin', origin);

    it('answers a preflight', () =>
      cors()
        .options('/')
        .set('Access-Control-Request-Method', 'PUT')
        .expect('Access-Control-Allow-Origin', origin)
        .expect('Access-Control-Allow-Methods', /PUT/)
        .expect(204));

    it('keeps its headers on an error', () =>
      cors((ctx) => ctx.throw(403))
        .get('/')
        .expect('Access-Control-Allow-Origin', origin)
        .expect('Vary', 'Origin')
        .expect(403));
  });

  describePackage('koa-ratelimit', () => {
    for (const throws of [false, true]) {
      it(`stops a client at the limit${throws ? ' by throwing' : ''}`, async () => {
        const api = using('koa-ratelimit', {
          driver: 'memory',
          db: new Map(),
          max: 1,
          throw: throws,
        });
        await api.get('/').expect('X-RateLimit-Remaining', '0').expect(200, 'ok');
        await api
          .get('/')
          .expect('Retry-After', /^\d+$/)
          .expect(429, /^Rate limit exceeded/);
      });
    }
  });

  describePackage('koa-etag', () => {
    // It warns that it has a new name each time it is set up.
    beforeEach(() => sinon.stub(console, 'warn'));
    afterEach(() => console.warn.restore());

    it('tags a body, and koa-conditional-get answers 304 for the tag', async () => {
      const api = client(
        create(),
        require('koa-conditional-get')(),
        require('koa-etag').default(),
        require('koa-static')(PUBLIC),
        answer(() => ({ a: 1 })),
      );
      for (const url of ['/hello.txt', '/json']) {
        const { headers } = await api.get(url).expect('ETag', /"/).expect(200);
        await api.get(url).set('If-None-Match', headers.etag).expect(304, '');
        await api.get(url).set('If-None-Match', '"other"').expect(200);
      }
    });
  });

  describePackage('koa-parameter', () => {
    it('turns a failed check into a 422', async () => {
      const app = create();
      const verify = (ctx, next) => ctx.verifyParams({ name: 'string' }) ?? next();
      const api = client(app, require('koa-parameter')(app), verify, ok);
      await api.get('/?name=Ada').expect(200, 'ok');
      const { body } = await api.get('/').expect(422);
      assert.deepEqual(body.errors, [
        { code: 'missing_field', field: 'name', message: 'required' },
      ]);
    });
  });

  describePackage('koa-jwt', () => {
    const secret = 'a secret for tests';

    it('lets in a valid token, and anyone to a public path', async () => {
      const jwt = require('koa-jwt')({ secret }).unless({ path: '/public' });
      const api = client(
        create(),
        jwt,
        answer((ctx) => ctx.state.user?.sub ?? 'nobody'),
      );
      const token = require('jsonwebtoken').sign({ sub: 'ada' }, secret);
      await api.get('/').auth(token, { type: 'bearer' }).expect(200, 'ada');
      await api.get('/').expect(401);
      await api.get('/public').expect(200, 'nobody');
    });
  });

  describePackage('serverless-http', () => {
    const invoke = (...middleware) =>
      require('serverless-http')(stack(create(), ...middleware))({
        httpMethod: 'POST',
        path: '/orders',
        headers: { 'content-type': 'application/json' },
        body: '{"n":1}',
        requestContext: { identity: { sourceIp: '127.0.0.1' } },
      });

    it('answers an event through its imitation req and res', async () => {
      const { statusCode, headers, body } = await invoke(require('koa-bodyparser')(), parsedBody);
      assert.deepEqual([statusCode, body], [200, '{"n":1}']);
      assert.equal(headers['content-type'], 'application/json; charset=utf-8');
    });

    it('sends streams and errors', async () => {
      assert.equal((await invoke(answer(() => Readable.from(['a', 'b'])))).body, 'ab');
      assert.equal((await invoke((ctx) => ctx.throw(402))).statusCode, 402);
    });
  });

  describePackage('koa-websocket', () => {
    it('serves sockets, from a context without a response, beside HTTP', async () => {
      const app = require('koa-websocket')(stack(create(), ok));
      app.ws.use((ctx) =>
        ctx.websocket.send(`${ctx.path} ${ctx.query.name} ${ctx.cookies.get('room')}`),
      );
      const server = app.listen(0, '127.0.0.1');
      await once(server, 'listening');
      const { WebSocket } = require('ws');
      const socket = new WebSocket(`ws://127.0.0.1:${server.address().port}/chat?name=Ada`, {
        headers: { cookie: 'room=7' },
      });
      try {
        assert.equal(String(await once(socket, 'message').then(([data]) => data)), '/chat Ada 7');
        await supertest(server).get('/').expect(200, 'ok');
      } finally {
        socket.terminate();
        server.close();
      }
    });
  });
});
