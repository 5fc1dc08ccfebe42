import assert from 'node:assert/strict';
import { PassThrough, Readable, Stream } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setImmediate } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import sinon from 'sinon';
import supertest from 'supertest';
import Koa from '../../../lib/application';
import { inject } from '../../../lib/testing';
import { published } from './support/published';

const appOf = (...middleware) =>
  middleware.reduce((app, fn) => app.use(fn), Object.assign(new Koa(), { silent: true }));

const answering = (body) => (ctx) => void (ctx.body = body());

const echo = async (ctx) => void (ctx.body = await buffer(ctx.req));

function failingAfter(chunk, error) {
  return Readable.from(
    (async function* () {
      yield chunk;
      await setImmediate();
      throw error;
    })(),
  );
}

describe('inject()', () => {
  describe('agrees with supertest over a socket', () => {
    const ROUTES = {
      '/text': answering(() => 'héllo'),
      '/json': answering(() => ({ a: [1] })),
      '/empty': answering(() => null),
      '/stream': answering(() => Readable.from(Array(200).fill('chunk '.repeat(200)))),
      '/missing': () => {},
      '/redirect': (ctx) => ctx.redirect('/text'),
      '/forbidden': (ctx) => ctx.throw(403, 'Not for you'),
      '/crash': () => assert.fail(),
      '/cookies': (ctx) => ctx.cookies.set('a', '1').set('b', '2'),
      '/unchanged': (ctx) => Object.assign(ctx, { body: 'old', etag: 'v1', status: 304 }),
      '/raw': (ctx) => {
        ctx.respond = false;
        ctx.req.setTimeout(0);
        ctx.res.writeHead(201, { 'X-Raw': ['a', 'b'] }).write('one ');
        setTimeout(() => ctx.res.end('two'), 1);
      },
      '/echo': (ctx) => {
        const { method, url, request } = ctx;
        ctx.body = { method, url, type: request.type, length: request.length, body: request.body };
      },
    };
    const app = appOf(published('koa-body1')({ jsonLimit: '1kb' }), (ctx) => ROUTES[ctx.path](ctx));

    const post = (type, payload) => ['POST', '/echo', { 'Content-Type': type }, payload];
    const REQUESTS = [
      ...Object.keys(ROUTES).flatMap((url) => [
        ['GET', url],
        ['HEAD', url],
      ]),
      ['DELETE', '/echo?q=a b&r=é'],
      ['POST', '/echo'],
      ['PUT', '/echo', {}, { a: 'é' }],
      ['DELETE', '/echo', {}, { a: 1 }],
      post('application/x-www-form-urlencoded', 'a=1&b[c]=2'),
      post('text/plain', Buffer.from('bytes')),
      post('application/json', '{"broken":'),
      post('application/json', JSON.stringify(['too long'.repeat(200)])),
    ];

    REQUESTS.forEach(([method, url, headers = {}, payload], index) => {
      it(`on request ${index + 1}, ${method} ${url}`, async () => {
        const client = supertest(app.callback());
        const sent = client[method.toLowerCase()](url).set(headers).send(payload);
        const real = await sent.buffer(true).parse((res, done) => {
          buffer(res).then((bytes) => done(null, bytes), done);
        });
        const bytes = method === 'HEAD' ? Buffer.alloc(0) : real.body;
        const injected = await inject(app, { method, url, headers, payload });

        assert.equal(injected.status, real.status);
        assert.deepEqual({ ...injected.headers, date: '' }, { ...real.headers, date: '' });
        assert.deepEqual([injected.buffer, injected.text], [bytes, bytes.toString()]);
      });
    });
  });

  it('opens no socket', async () => {
    const { Server, Socket } = require('node:net');
    const spies = [sinon.spy(Server.prototype, 'listen'), sinon.spy(Socket.prototype, 'connect')];
    const { text } = await inject(appOf(answering(() => 'hi'))).finally(() => sinon.restore());
    assert.deepEqual([text, ...spies.map((spy) => spy.callCount)], ['hi', 0, 0]);
  });

  it('parses JSON, or says what came in its place', async () => {
    const { json } = await inject(appOf(answering(() => ({ a: 1 }))));
    assert.deepEqual(json(), { a: 1 });
    const missing = await inject(appOf());
    assert.throws(missing.json, { message: 'The 404 response is not JSON: "Not Found"' });
  });

  it('gives compressed bytes as sent, and their text', async () => {
    const long = 'All work and no play. '.repeat(200);
    const app = appOf(
      published('koa-compress')(),
      answering(() => long),
    );
    const compressed = (encoding, method) =>
      inject(app, { method, headers: { 'Accept-Encoding': encoding } });

    for (const encoding of ['gzip', 'deflate', 'br']) {
      const { headers, text } = await compressed(encoding);
      assert.deepEqual([headers['content-encoding'], text], [encoding, long]);
    }
    assert.equal(gunzipSync((await compressed('gzip')).buffer).toString(), long);
    assert.equal((await compressed('gzip', 'HEAD')).text, '');
  });

  it('shows the app the host and protocol of a whole URL', async () => {
    const app = appOf((ctx) => (ctx.body = [ctx.href, ctx.ip]));
    const response = await inject(app, { url: 'https://shop.test/a' });
    assert.deepEqual(response.json(), ['https://shop.test/a', '127.0.0.1']);
  });

  it('carries megabytes both ways, in requests that overlap', async () => {
    const app = appOf((ctx) => (ctx.body = ctx.req.pipe(new PassThrough())));
    await Promise.all(
      Array.from({ length: 12 }, async (_, index) => {
        const chunks = Array(16).fill(Buffer.alloc(1 << 16, index));
        const response = await inject(app, { method: 'POST', payload: Readable.from(chunks) });
        assert.ok(response.buffer.equals(Buffer.concat(chunks)));
      }),
    );
  });

  it('sends a stream of the kind that has only pipe()', async () => {
    const payload = new Stream();
    payload.pipe = (destination) => destination.end('old style');
    assert.equal((await inject(appOf(echo), { method: 'POST', payload })).text, 'old style');
  });

  it('copes with keep-alive and with Expect', async () => {
    const headers = { Connection: 'keep-alive', Expect: '100-continue' };
    const { status, text } = await inject(appOf(echo), { method: 'POST', headers, payload: 'a' });
    assert.deepEqual([status, text], [200, 'a']);
  });

  it('resolves only once the response has finished and closed', async () => {
    const events = [];
    const watch = (ctx) => {
      for (const name of ['finish', 'close']) ctx.res.on(name, () => events.push(name));
    };
    await inject(appOf(watch));
    await inject(appOf(watch), { headers: { Connection: 'keep-alive' } });
    assert.deepEqual(events, ['finish', 'close', 'finish', 'close']);
  });

  it('works on stock Koa', async () => {
    for (const name of ['koa1', 'koa2', 'koa3']) {
      assert.equal((await inject(new (require(name))())).text, 'Not Found');
    }
  });

  it("explains a bad yield in the app's error", async () => {
    const listener = sinon.spy();
    const app = appOf(function* show() {
      yield undefined;
    });
    assert.equal((await inject(app.on('error', listener))).status, 500);
    assert.match(listener.firstCall.args[0].message, /^You may only yield.*\nMiddleware "show"/);
  });

  describe('when a stream fails or stalls', () => {
    const error = new Error('the disk is gone');

    it('is a 500 if nothing was sent', async () => {
      const app = appOf(
        answering(
          () =>
            new Readable({
              read() {
                this.destroy(error);
              },
            }),
        ),
      );
      assert.equal((await inject(app)).status, 500);
    });

    it("rejects with the app's error as the cause if the response had begun", async () => {
      await assert.rejects(inject(appOf(answering(() => failingAfter('some', error)))), {
        code: 'KOEXIST_INCOMPLETE_BODY',
        message: 'The connection closed before the response was whole: the disk is gone',
        cause: error,
      });
    });

    it('rejects if the app hangs up, upgrades, or sends less than it promised', async () => {
      for (const misbehave of [
        ({ socket }) => socket.destroy(),
        ({ res }) => res.writeHead(101, { Connection: 'Upgrade', Upgrade: 'chat' }).end(),
        ({ res }) => res.writeHead(200, { 'Content-Length': 10 }).end('short'),
      ]) {
        const app = appOf((ctx) => void ((ctx.respond = false), misbehave(ctx)));
        for (const Connection of ['close', 'keep-alive']) {
          const response = inject(app, { headers: { Connection } });
          await assert.rejects(response, { code: 'KOEXIST_INCOMPLETE_BODY' });
        }
      }
    });

    it("rejects with the payload's error", async () => {
      const payload = failingAfter('some', error);
      await assert.rejects(inject(appOf(echo), { method: 'POST', payload }), error);
    });

    it('rejects if the payload is not as long as Content-Length', async () => {
      for (const length of [1, 5]) {
        const options = { headers: { 'Content-Length': length }, payload: Readable.from(['abc']) };
        await assert.rejects(inject(appOf(echo), options), /but the payload has 3 bytes/);
      }
    });

    it('takes an early answer, and closes a payload that never ends', async () => {
      const payload = new PassThrough();
      const app = appOf((ctx) => ctx.throw(413));
      assert.equal((await inject(app, { method: 'POST', payload })).status, 413);
      assert.equal(payload.destroyed, true);
      assert.equal((await inject(app, { payload: Buffer.alloc(1 << 22) })).status, 413);
    });

    it('answers HEAD without waiting for the body, which is closed', async () => {
      const body = new PassThrough();
      const { status, text } = await inject(appOf(answering(() => body)), { method: 'HEAD' });
      assert.deepEqual([status, text, body.destroyed], [200, '', true]);
    });
  });
});
