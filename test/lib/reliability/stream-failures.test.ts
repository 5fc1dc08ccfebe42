import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { PassThrough, Readable, Stream } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { createGzip } from 'node:zlib';
import { overBoth, overHttp1, until } from './site';

const failure = () => new Error('the disk is gone');
const failing = () => new Readable({ read: () => {}, construct: (done) => done(failure()) });
const body = (make) => (ctx) => void (ctx.body = make(ctx));

/** As koa-compress does it, with a `pipe` that passes no error on. */
async function gzip(ctx, next) {
  await next();
  ctx.set('Content-Encoding', 'gzip');
  ctx.body = ctx.body.pipe(new PassThrough()).pipe(createGzip({ flush: 2 }));
}

async function assertErrorResponse(site, pattern, status = 500) {
  const answer = await site.ask();
  assert.deepEqual([answer.status, answer.complete], [status, true]);
  assert.equal(answer.headers['content-type'], 'text/plain; charset=utf-8');
  assert.equal(answer.headers['content-encoding'], undefined);
  await assertOneError(site, pattern);
}

async function assertOneError(site, pattern) {
  await until(() => site.errors.length > 0);
  await sleep(5);
  assert.equal(site.errors.length, 1);
  assert.match(`${site.errors[0].code} ${site.errors[0].message}`, pattern);
}

describe('a body stream that fails before its first byte', () => {
  const CASES = {
    'a Node stream': [body(failing)],
    'a source behind gzip': [gzip, body(failing)],
    'a web stream': [body(() => new ReadableStream({ pull: (source) => source.error(failure()) }))],
    'a Response': [body(() => new Response(Readable.toWeb(failing())))],
    'a stream that had failed before it was set': [
      async (ctx) => {
        const stream = failing();
        await once(stream, 'error');
        ctx.body = stream;
      },
    ],
    'a stream that middleware waits on for ever': [
      (ctx) => new Promise((resolve) => (ctx.body = failing()).on('end', resolve)),
    ],
    'a web stream, while middleware waits for ever': [
      (ctx) => new Promise(() => (ctx.body = Readable.toWeb(failing()))),
    ],
    'a stream whose error the middleware throws too': [(ctx) => (ctx.body = failing()).toArray()],
    'a stream that also has ctx.onerror as a listener': [
      body((ctx) => failing().on('error', ctx.onerror)),
    ],
    'a stream from before Node 0.10': [
      (ctx) => {
        const stream = (ctx.body = new Stream());
        setImmediate(() => stream.emit('error', failure()));
      },
    ],
  };
  for (const [name, middleware] of Object.entries(CASES)) {
    overBoth(`gives an error response: ${name}`, async (site) =>
      assertErrorResponse(await site.serve(...middleware), /the disk is gone/),
    );
  }

  overBoth('gives an error response: a missing file', async (site) => {
    await site.serve(body(() => createReadStream(`${__filename}.missing`)));
    await assertErrorResponse(site, /ENOENT/, site.mode === 3 ? 500 : 404);
  });

  overBoth('still emits the error when HEAD was answered first', async (site) => {
    await site.serve(body(() => createReadStream(`${__filename}.missing`)));
    assert.equal((await site.ask({ method: 'HEAD' })).complete, true);
    await assertOneError(site, /ENOENT/);
  });

  for (const [name, before] of Object.entries({ alone: [], 'behind gzip': [gzip] })) {
    overBoth(`gives an error response: a stream closed without an error, ${name}`, async (site) => {
      await site.serve(
        ...before,
        body(() => new PassThrough().destroy()),
      );
      await assertErrorResponse(site, /KOEXIST_INCOMPLETE_BODY/);
    });
  }

  overBoth('gives an error response: a stream of objects', async (site) => {
    await site.serve(body(() => Readable.from([{ id: 1 }, { id: 2 }])));
    await assertErrorResponse(site, /KOEXIST_INVALID_BODY .* type object/);
  });

  overBoth('gives an error response: a stream of objects behind gzip', async (site) => {
    await site.serve(
      gzip,
      body(() => Readable.from([{ id: 1 }, { id: 2 }])),
    );
    await assertErrorResponse(site, /ERR_INVALID_ARG_TYPE/);
  });

  overBoth('stops reading a stream of objects that gzip refuses', async (site) => {
    let count = 0;
    const rows = new Readable({
      objectMode: true,
      read: () => rows.push(++count < 10_000 ? { count } : null),
    });
    await site.serve((ctx) => {
      ctx.body = rows;
      ctx.body = rows.pipe(createGzip());
    });
    await assertErrorResponse(site, /ERR_INVALID_ARG_TYPE/);
    assert.ok(count < 100, `${count} objects were read`);
  });

  overBoth('gives an error response: a web stream that is locked', async (site) => {
    await site.serve((ctx) => (ctx.body = new ReadableStream()).getReader());
    await assertErrorResponse(site, /locked/);
  });

  overHttp1('gives an error response: a head that Node refuses to write', async (site) => {
    await site.serve((ctx) => Object.assign(ctx, { body: Readable.from('x'), message: 'a\r\nb' }));
    await assertErrorResponse(site, /ERR_INVALID_CHAR/);
  });
});

describe('a body stream that fails after its first byte', () => {
  const ENDINGS = {
    'an error': [(stream) => stream.destroy(failure()), /the disk is gone/],
    'an early close': [(stream) => stream.destroy(), /KOEXIST_INCOMPLETE_BODY/],
  };

  async function assertBreaksOff(site, end, pattern) {
    const response = await site.open().response;
    assert.equal(response.status, 200);
    await once(response, 'readable');
    end();
    await assert.rejects(response.toArray());
    await assertOneError(site, pattern);
    assert.equal(site.errors[0].headerSent, true);
  }

  function started(options?) {
    const stream = new PassThrough(options);
    stream.write('first');
    return stream;
  }

  for (const [name, [end, pattern]] of Object.entries(ENDINGS)) {
    for (const [where, before] of Object.entries({ alone: [], 'behind gzip': [gzip] })) {
      overBoth(`closes the connection at ${name}, ${where}`, async (site) => {
        const stream = started();
        await site.serve(
          ...before,
          body(() => stream),
        );
        await assertBreaksOff(site, () => end(stream), pattern);
      });
    }
  }

  overBoth('closes the connection when it is a web stream', async (site) => {
    const stream = started();
    await site.serve(body(() => Readable.toWeb(stream)));
    await assertBreaksOff(site, () => stream.destroy(failure()), /the disk is gone/);
  });

  overBoth('closes the connection when a source that is copied by hand closes', async (site) => {
    const stream = started();
    await site.serve((ctx) => {
      const copy = new PassThrough();
      ctx.body = stream.on('data', (chunk) => copy.write(chunk));
      ctx.body = copy;
    });
    await assertBreaksOff(site, () => stream.destroy(), /KOEXIST_INCOMPLETE_BODY/);
  });

  overBoth('closes the connection at an object', async (site) => {
    const stream = started({ objectMode: true });
    await site.serve(body(() => stream));
    await assertBreaksOff(site, () => stream.write({}), /KOEXIST_INVALID_BODY/);
  });

  overBoth('closes the connection when it ends short of Content-Length', async (site) => {
    const stream = started();
    await site.serve((ctx) => Object.assign(ctx, { body: stream, length: 9 }));
    await assertBreaksOff(site, () => stream.end(), /only 5 of the 9 bytes/);
  });

  overBoth('sends nothing past Content-Length', async (site) => {
    await site.serve((ctx) => Object.assign(ctx, { body: Readable.from(['ab', 'cd']), length: 3 }));
    assert.equal((await site.ask()).text, 'abc');
    await assertOneError(site, /more than the 3 bytes/);
  });

  overBoth("closes the connection under the app's own onerror", async (site) => {
    const stream = started();
    site.app.context.onerror = function (error) {
      this.app.emit('error', Object.assign(error, { headerSent: this.headerSent }));
    };
    await site.serve(body(() => stream));
    await assertBreaksOff(site, () => stream.destroy(failure()), /the disk is gone/);
  });

  overHttp1('resets an HTTP/1.0 connection, where a close would mean the end', async (site) => {
    const stream = started();
    await site.serve(body(() => stream));
    const socket = site.connect();
    socket.write('GET / HTTP/1.0\r\n\r\n');
    await once(socket, 'data');
    stream.destroy(failure());
    assert.equal((await once(socket, 'error'))[0].code, 'ECONNRESET');
  });
});
