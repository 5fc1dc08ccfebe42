import assert from 'node:assert/strict';
import { once } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { overBoth, overHttp1, until } from './site';

const CHUNK = Buffer.alloc(65_536, 'x');

/** Endless streams that tell how much was read from them, and whether they were let go. */
const SOURCES = {
  'a Node stream'(seen) {
    return new Readable({
      read() {
        seen.chunks++;
        this.push(CHUNK);
      },
    }).on('close', () => (seen.released = true));
  },
  'a web stream'(seen) {
    return new ReadableStream({
      pull(source) {
        seen.chunks++;
        source.enqueue(CHUNK);
      },
      cancel: () => void (seen.released = true),
    });
  },
  'a Response': (seen) => new Response(SOURCES['a web stream'](seen)),
  // Not a generator, which has nothing to let go of until it is started.
  'an async iterable': (seen) => ({
    [Symbol.asyncIterator]: () => ({
      next: async () => ({ value: CHUNK, done: !++seen.chunks }),
      return: async () => ({ done: (seen.released = true) }),
    }),
  }),
};

for (const [name, make] of Object.entries(SOURCES)) {
  describe(`the life of ${name} as the body`, () => {
    async function serve(site, after = () => {}, before = () => {}) {
      const seen = { chunks: 0, released: false };
      await site.serve(async (ctx) => {
        seen.ctx = ctx;
        await before(ctx);
        ctx.body = make(seen);
        await after(ctx);
      });
      return seen;
    }

    const UNSENT = {
      'replaced by text': [(ctx) => (ctx.body = 'text'), 200],
      'replaced by a stream': [(ctx) => (ctx.body = Readable.from('text')), 200],
      'replaced by null': [(ctx) => (ctx.body = null), 204],
      'cached by the client': [(ctx) => (ctx.status = 304), 304],
      'followed by an error': [(ctx) => ctx.throw(409), 409],
      'asked for with HEAD': [() => {}, 200, { method: 'HEAD' }],
    };
    for (const [why, [after, status, request]] of Object.entries(UNSENT)) {
      overBoth(`ends with the response when it is ${why}`, async (site) => {
        const seen = await serve(site, after);
        const answer = await site.ask(request);
        assert.deepEqual([answer.status, answer.complete], [status, true]);
        await until(() => seen.released);
        assert.equal(site.errors.length, status === 409 ? 1 : 0);
      });
    }

    overBoth('does not end when it is replaced', async (site) => {
      const seen = await serve(site, async (ctx) => {
        ctx.body = 'text';
        await sleep(5);
        ctx.body = `released: ${seen.released}`;
      });
      assert.equal((await site.ask()).text, 'released: false');
    });

    overBoth('ends, with no error, when the client leaves in the middle', async (site) => {
      const seen = await serve(site);
      const { response, leave } = site.open();
      await once(await response, 'data');
      leave();
      await until(() => seen.released);
      await sleep(5);
      assert.deepEqual(site.errors, []);
    });

    overBoth('ends when the client had left before it was set', async (site) => {
      const seen = await serve(site, undefined, (ctx) => once(ctx.res, 'close'));
      const { leave } = site.open();
      await until(() => seen.ctx);
      leave();
      await until(() => seen.released);
      assert.deepEqual(site.errors, []);
    });

    overHttp1('ends when the client leaves with it queued in a pipeline', async (site) => {
      const all = [];
      await site.serve((ctx) => {
        all.push({ chunks: 0, released: false });
        ctx.body = make(all.at(-1));
      });
      const socket = site.connect();
      socket.write('GET / HTTP/1.1\r\nHost: shop.test\r\n\r\n'.repeat(20));
      await once(socket, 'data');
      socket.destroy();
      await until(() => all.length > 1 && all.every((seen) => seen.released));
      assert.deepEqual(site.errors, []);
    });

    overBoth('is read no faster than the client reads', async (site) => {
      const seen = await serve(site);
      const response = await site.open().response;
      for (let before; before !== seen.chunks; await sleep(30)) before = seen.chunks;
      const stalledAt = seen.chunks;
      assert.ok(stalledAt < 1000, `${stalledAt} chunks went into buffers`);
      response.resume();
      await until(() => seen.chunks > stalledAt);
    });
  });
}

describe('body streams', () => {
  overBoth('can be read by their replacement, after another body in between', async (site) => {
    await site.serve((ctx) => {
      const source = (ctx.body = Readable.from(['one ', 'two']));
      ctx.body = null;
      ctx.status = 200;
      ctx.body = source.pipe(new PassThrough());
    });
    assert.equal((await site.ask()).text, 'one two');
  });

  overBoth('may be destroyed by the middleware that replaces them', async (site) => {
    await site.serve((ctx) => {
      const unwanted = (ctx.body = new PassThrough());
      ctx.body = Readable.from([sleep(5, 'wanted')]);
      unwanted.destroy();
    });
    assert.deepEqual([(await site.ask()).text, site.errors], ['wanted', []]);
  });

  overHttp1(
    'are read no further once the socket is gone, though they need no I/O',
    async (site) => {
      let pulls = 0;
      await site.serve((ctx) => {
        ctx.body = new ReadableStream({
          pull(source) {
            if (++pulls === 3) ctx.socket.destroy();
            if (pulls < 10_000) source.enqueue(CHUNK.subarray(0, 1024));
          },
        });
      });
      assert.equal((await site.ask()).complete, false);
      assert.ok(pulls < 10_000, `${pulls} chunks were read`);
    },
  );

  overBoth('are sent after ctx.res.flushHeaders()', async (site) => {
    await site.serve((ctx) => {
      ctx.body = Readable.from(['event']);
      ctx.res.flushHeaders();
    });
    assert.equal((await site.ask()).text, 'event');
  });

  overBoth("do not report the client's leaving through middleware that pipes", async (site) => {
    let ended = false;
    await site.serve((ctx) =>
      pipeline(SOURCES['a Node stream']({}), ctx.res).finally(() => (ended = true)),
    );
    const { response, leave } = site.open();
    await response;
    leave();
    await until(() => ended);
    await sleep(5);
    assert.deepEqual(site.errors, []);
  });

  overHttp1('do not report a client that leaves during its upload', async (site) => {
    let reading;
    await site.serve((ctx) => (reading = ctx.req.toArray()));
    const socket = site.connect();
    socket.write('POST / HTTP/1.1\r\nHost: shop.test\r\nContent-Length: 9\r\n\r\nabc');
    await until(() => reading);
    socket.destroy();
    await assert.rejects(reading);
    await sleep(5);
    assert.deepEqual(site.errors, []);
  });
});
