import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { overBoth, overHttp1 } from './site';

const chunk = (ctx) => ctx.set('Transfer-Encoding', 'chunked');
const framings = ({ headers }) =>
  ['content-length', 'transfer-encoding'].filter((name) => name in headers);

/** Node's client refuses a head with both, so a whole answer already shows that it has one. */
async function assertAnswer(site, status, text, request?) {
  const answer = await site.ask(request);
  assert.deepEqual([answer.status, answer.text, answer.complete], [status, text, true]);
  assert.ok(framings(answer).length <= 1);
  return answer;
}

describe('a response under Transfer-Encoding has one framing', () => {
  const sized = (make) => (ctx) => Object.assign(ctx, { body: make(), length: 5 });
  const BODIES = {
    text: [(ctx) => (ctx.body = 'hello'), 'hello'],
    'a Buffer': [(ctx) => (ctx.body = Buffer.from('hello')), 'hello'],
    JSON: [(ctx) => (ctx.body = ['hello']), '["hello"]'],
    'a Blob': [(ctx) => (ctx.body = new Blob(['hello'])), 'hello'],
    'a Node stream with a length': [sized(() => Readable.from('hello')), 'hello'],
    'a web stream with a length': [sized(() => new Blob(['hello']).stream()), 'hello'],
    'a Response with a length': [
      (ctx) => (ctx.body = new Response('hello', { headers: { 'Content-Length': '5' } })),
      'hello',
    ],
    'no body': [(ctx) => (ctx.status = 200), 'OK'],
  };

  for (const [name, [fill, text]] of Object.entries(BODIES)) {
    for (const [order, steps] of Object.entries({ before: [chunk, fill], after: [fill, chunk] })) {
      overBoth(`set ${order} ${name}`, async (site) => {
        await site.serve((ctx) => steps.forEach((step) => step(ctx)));
        const isHttp2 = site.protocol === 'HTTP/2';
        const sent = text === 'OK' && isHttp2 && site.mode > 1 ? '200' : text;
        const answer = await assertAnswer(site, 200, sent);
        assert.equal(answer.headers['transfer-encoding'], isHttp2 ? undefined : 'chunked');
        await assertAnswer(site, 200, '', { method: 'HEAD' });
        assert.deepEqual(site.errors, []);
      });
    }
  }

  overBoth('when it was set on res itself, and the head is flushed', async (site) => {
    await site.serve((ctx) => {
      ctx.body = 'hello';
      ctx.res.setHeader('Transfer-Encoding', 'chunked');
      ctx.flushHeaders();
    });
    await assertAnswer(site, 200, 'hello');
  });

  overHttp1('which is the length, if the coding marks no end', async (site) => {
    await site.serve((ctx) => [(ctx.body = 'hello'), ctx.set('Transfer-Encoding', 'identity')]);
    assert.deepEqual(framings(await assertAnswer(site, 200, 'hello')), ['content-length']);
  });

  function failing(ctx) {
    ctx.body = 'a longer body';
    chunk(ctx);
    ctx.throw(409, 'taken', { headers: { 'Transfer-Encoding': 'chunked' } });
  }

  overBoth('when it is an error', async (site) => {
    await assertAnswer(await site.serve(failing), 409, 'taken');
  });

  for (const length of [4, undefined]) {
    overBoth(`when the app's own onerror ends it, with a length of ${length}`, async (site) => {
      site.app.context.onerror = function () {
        this.status = 409;
        if (length) this.length = length;
        this.res.end('ours');
      };
      await assertAnswer(await site.serve(failing), 409, 'ours');
    });
  }
});

describe('a stream that copies its head onto the response', () => {
  function relay(statusCode, headers, chunks = []) {
    const stream = Readable.from(chunks);
    stream.pipe = (res) => {
      res.statusCode = statusCode;
      for (const [name, value] of Object.entries(headers)) res.setHeader(name, value);
      return Readable.prototype.pipe.call(stream, res);
    };
    return stream;
  }

  for (const status of [204, 304]) {
    overHttp1(`owes no bytes for the Content-Length of a ${status}`, async (site) => {
      await site.serve((ctx) => (ctx.body = relay(status, { 'Content-Length': 5 })));
      // Node 18's client waits for the bytes of such a 204.
      const answer = await site.raw('GET / HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n');
      assert.deepEqual([answer.status, answer.wasReset, site.errors], [status, false, []]);
    });
  }

  overBoth('owes none to a HEAD that middleware turned into a GET', async (site) => {
    await site.serve((ctx) => {
      ctx.method = 'GET';
      ctx.body = relay(200, { 'Content-Length': 5 });
    });
    const { headers } = await assertAnswer(site, 200, '', { method: 'HEAD' });
    assert.deepEqual([headers['content-length'], site.errors], ['5', []]);
  });

  overBoth('does not add a second framing', async (site) => {
    await site.serve((ctx) => {
      ctx.body = relay(200, { 'Transfer-Encoding': 'chunked' }, ['hello']);
      ctx.length = 5;
    });
    await assertAnswer(site, 200, 'hello');
  });
});
