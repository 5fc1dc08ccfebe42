import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import zlib from 'node:zlib';
import { overBoth } from './site';

const TEXT = 'hats and more hats, '.repeat(50);
const GZIPPED = zlib.gzipSync(TEXT);

describe('a fetched Response as the body', () => {
  let upstream, reply;

  before(() => {
    upstream = createServer((req, res) => res.writeHead(reply.status, reply.head).end(reply.bytes));
    return once(upstream.listen(0, '127.0.0.1'), 'listening');
  });
  after(() => [upstream.close(), upstream.closeAllConnections()]);

  async function relay(site, head, bytes, { status = 200, method = 'GET' } = {}) {
    reply = { status, head, bytes };
    const url = `http://127.0.0.1:${upstream.address().port}`;
    await site.serve(async (ctx) => (ctx.body = await fetch(url, { method })));
    const answer = await site.ask({ method });
    assert.deepEqual([answer.status, answer.complete, site.errors], [status, true, []]);
    return answer;
  }
  const encoded = (coding, { length }) => ({
    'Content-Encoding': coding,
    'Content-Length': length,
  });
  const labels = ({ headers }) => [headers['content-encoding'], headers['content-length']];

  const DECODED = {
    gzip: GZIPPED,
    'X-Gzip': GZIPPED,
    deflate: zlib.deflateSync(TEXT),
    br: zlib.brotliCompressSync(TEXT),
    'gzip, gzip': zlib.gzipSync(GZIPPED),
  };
  for (const [coding, bytes] of Object.entries(DECODED)) {
    overBoth(`is sent as the text that fetch made of ${coding}`, async (site) => {
      const answer = await relay(site, encoded(coding, bytes), bytes);
      assert.deepEqual([answer.text, ...labels(answer)], [TEXT, undefined, undefined]);
    });
  }

  overBoth('keeps a coding that fetch does not know', async (site) => {
    const answer = await relay(site, encoded('rot13', 'ungf'), 'ungf');
    assert.deepEqual([answer.text, ...labels(answer)], ['ungf', 'rot13', '4']);
  });

  overBoth('is labelled zstd just when this Node left it so', async (site) => {
    // One frame with one raw block, since an older zlib cannot make it.
    const bytes = Buffer.from('28b52ffd200421000068617473', 'hex');
    const { text, headers } = await relay(site, encoded('zstd', bytes), bytes);
    assert.equal(text, headers['content-encoding'] ? bytes.toString('latin1') : 'hats');
  });

  overBoth('loses what was true only of the encoded bytes', async (site) => {
    const head = { ETag: '"v1"', 'Content-MD5': 'a', 'Accept-Ranges': 'bytes', 'X-Kept': 'yes' };
    const { headers } = await relay(site, { ...head, ...encoded('gzip', GZIPPED) }, GZIPPED);
    assert.deepEqual(
      Object.keys(head).map((name) => headers[name.toLowerCase()]),
      ['W/"v1"', undefined, undefined, 'yes'],
    );
  });

  overBoth('keeps the length and tag of bytes that were not encoded', async (site) => {
    const { headers } = await relay(site, { ETag: '"v1"', 'Content-Length': 4 }, 'hats');
    assert.deepEqual([headers.etag, headers['content-length']], ['"v1"', '4']);
  });

  overBoth('loses the headers of the upstream connection', async (site) => {
    const head = { Connection: 'keep-alive, X-Hop', 'X-Hop': '1', 'Keep-Alive': 'timeout=77' };
    const { text, headers } = await relay(site, { ...head, Trailer: 'X-Sum' }, 'hats');
    assert.equal(text, 'hats');
    assert.doesNotMatch(JSON.stringify(headers), /x-hop|timeout=77|trailer/i);
  });

  for (const options of [{ method: 'HEAD' }, { status: 304 }]) {
    overBoth(`tells of no encoded bytes for ${Object.values(options)}`, async (site) => {
      const answer = await relay(site, encoded('gzip', GZIPPED), undefined, options);
      assert.deepEqual(labels(answer), [undefined, undefined]);
    });
  }

  overBoth('is not confused with one that the app compressed itself', async (site) => {
    const headers = encoded('gzip', GZIPPED);
    await site.serve((ctx) => (ctx.body = new Response(GZIPPED, { headers })));
    const answer = await site.ask();
    assert.deepEqual(labels(answer), ['gzip', String(GZIPPED.length)]);
    assert.equal(answer.text, GZIPPED.toString('latin1'));
  });
});
