import assert from 'node:assert/strict';
import { once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { constants, createBrotliCompress, createGzip } from 'node:zlib';
import Koa3 from 'koa3';
import sinon from 'sinon';
import Koa from '../../../lib/application';
import { inject } from '../../../lib/testing';

const appOf = (middleware, App = Koa) => Object.assign(new App(), { silent: true }).use(middleware);

/** An open response whose headers have come, and the stream that feeds it. */
async function open({ body = new PassThrough(), headers = {}, App = Koa } = {}) {
  let ctx;
  const app = appOf((given) => {
    ctx = Object.assign(given, { body });
    ctx.set(headers);
    ctx.flushHeaders();
  }, App);
  return { response: await inject(app, { stream: true }), body, ctx };
}

describe('inject() with stream: true', () => {
  afterEach(() => sinon.restore());

  for (const [name, App] of Object.entries({ koexist: Koa, 'stock Koa': Koa3 })) {
    it(`reads chunks as they come, and then goes away, on ${name}`, async () => {
      const { response, body, ctx } = await open({ headers: { 'X-Feed': 'prices' }, App });
      assert.deepEqual([response.status, response.headers['x-feed']], [200, 'prices']);
      const first = response.read();
      body.write('one');
      assert.equal(await first, 'one');

      const closed = sinon.spy();
      ctx.res.on('close', closed);
      await response.close();
      sinon.assert.calledOnce(closed);
      assert.deepEqual([ctx.res.writableEnded, ctx.writable, body.destroyed], [false, false, true]);
    });
  }

  it('keeps unread chunks apart, and whole characters together', async () => {
    const euro = Buffer.from('€');
    const body = Readable.from(['a', 'b', euro.subarray(0, 1), euro.subarray(1)]);
    const { response } = await open({ body });
    await setImmediate();
    const reads = [1, 2, 3, 4].map(() => response.read());
    assert.deepEqual(await Promise.all(reads), ['a', 'b', '€', undefined]);
  });

  it('reads a body that is no stream, and one that is empty', async () => {
    const app = appOf((ctx) => (ctx.body = 'whole'));
    const response = await inject(app, { stream: true });
    assert.deepEqual([await response.read(), await response.read()], ['whole', undefined]);
    assert.equal(await (await inject(app, { method: 'HEAD', stream: true })).read(), undefined);
  });

  it('closes when a loop is left', async () => {
    const { response, body } = await open();
    body.write('one');
    for await (const text of response) if (text === 'one') break;
    assert.equal(body.destroyed, true);
  });

  it('ends a waiting read when it is closed, and can be closed twice', async () => {
    const { response } = await open();
    const waiting = response.read();
    await Promise.all([response.close(), response.close()]);
    assert.equal(await waiting, undefined);
  });

  it("gives the chunks that came before a failure, and then the app's error", async () => {
    const { response, body, ctx } = await open();
    const cause = new Error('the feed is down');
    body.write('one');
    await setImmediate();
    body.destroy(cause);
    await once(ctx.res, 'close');
    assert.equal(await response.read(), 'one');
    await assert.rejects(response.read(), { code: 'KOEXIST_INCOMPLETE_BODY', cause });
  });

  it('rejects when no headers come', async () => {
    const app = appOf((ctx) => ctx.socket.destroy());
    await assert.rejects(inject(app, { stream: true }), { code: 'KOEXIST_INCOMPLETE_BODY' });
  });

  it('holds back an endless body that is not read', async () => {
    let made = 0;
    const body = new Readable({ read: () => body.push(`${made++}`.padEnd(1000)) });
    const { response } = await open({ body });
    await setImmediate();
    assert.ok(made < 1000, `${made} chunks`);

    let text = '';
    while (text.length < 2_000_000) text += await response.read();
    assert.equal(text.slice(1_999_000, 2_000_000).trim(), '1999');
    await response.close();
  });

  const COMPRESSORS = {
    gzip: () => createGzip({ flush: constants.Z_SYNC_FLUSH }),
    br: () => createBrotliCompress({ flush: constants.BROTLI_OPERATION_FLUSH }),
  };
  for (const [encoding, compressor] of Object.entries(COMPRESSORS)) {
    it(`undoes ${encoding} as it goes`, async () => {
      const headers = { 'Content-Encoding': encoding };
      const { response, body } = await open({ body: compressor(), headers });
      body.write('one');
      assert.equal(await response.read(), 'one');
      body.end('two');
      assert.deepEqual([await response.read(), await response.read()], ['two', undefined]);
    });
  }

  it('rejects a read that fake timers would stall', async () => {
    const { response } = await open();
    const alive = setInterval(() => {}, 1000);
    sinon.useFakeTimers({ toFake: ['nextTick'] });
    await assert.rejects(response.read(), { code: 'KOEXIST_FAKE_TIMERS' });
    clearInterval(alive);
  });

  it('takes only true or false', () =>
    assert.rejects(inject(new Koa(), { stream: 'yes' }), /stream option must be true or false/));
});
