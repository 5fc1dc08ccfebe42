import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createReadStream, readFileSync } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import supertest from 'supertest';
import Koa from '../../../lib/application';
import { contextFor, serve } from '../../support/contexts';
import { byMode, inEveryMode, table } from '../../support/modes';

const TEXT = 'text/plain; charset=utf-8';
const JSON_TYPE = 'application/json; charset=utf-8';
const BYTES = 'application/octet-stream';

/** Serves what `act` does to a context, and gives the status, type, length and text that arrive. */
async function sent(act, compat) {
  const client = serve((ctx) => void act(ctx), { compat });
  const { status, headers, body } = await client.get('/').responseType('blob');
  assert.deepEqual(client.errors, []);
  const text = Buffer.isBuffer(body) ? body.toString() : '';
  return [status, headers['content-type'], headers['content-length'], text];
}

const setting = (members) => (ctx) => Object.assign(ctx, members);
const inTurn = (first, second) => (ctx) => Object.assign(ctx, first, second);

describe('response.body', () => {
  table((make, compat) => sent((ctx) => (ctx.body = make()), compat), {
    'sends text, measured in bytes': [() => 'béret', [200, TEXT, '6', 'béret']],
    'sends empty text': [() => '', [200, TEXT, '0', '']],
    'takes text that opens a tag for HTML': [
      () => '\n<p>',
      [200, 'text/html; charset=utf-8', '4', '\n<p>'],
    ],
    'sends a Buffer': [() => Buffer.from('abc'), [200, BYTES, '3', 'abc']],
    'sends an object as JSON': [() => ({ é: 1 }), [200, JSON_TYPE, '8', '{"é":1}']],
    'sends false as JSON': [() => false, [200, JSON_TYPE, '5', 'false']],
    'sends null as a 204': [() => null, [204, undefined, undefined, '']],
    'sends undefined as a 204': [() => undefined, [204, undefined, undefined, '']],
    'sends a Node stream': [() => Readable.from(['a', 'b']), [200, BYTES, undefined, 'ab']],
    'sends a file': [
      () => createReadStream(__filename),
      [200, BYTES, undefined, readFileSync(__filename, 'utf8')],
    ],
    'sends a web stream': [() => new Blob(['ab']).stream(), [200, BYTES, undefined, 'ab']],
    'sends a Blob': [() => new Blob(['ab']), [200, BYTES, '2', 'ab']],
    'sends a Blob under its type': [
      () => new Blob(['ab'], { type: 'image/png' }),
      [200, 'image/png', '2', 'ab'],
    ],
    'sends a Response with its status and headers': [
      () => new Response('ab', { status: 201, headers: { 'Content-Type': 'image/png' } }),
      [201, 'image/png', undefined, 'ab'],
    ],
  });

  table(sent, {
    'keeps a status that was set': [setting({ status: 404, body: 'a' }), [404, TEXT, '1', 'a']],
    'keeps a type that was set': [
      setting({ type: 'png', body: '<a' }),
      [200, 'image/png', '2', '<a'],
    ],
    'keeps a length that was set for a stream': [
      (ctx) => Object.assign(ctx, { length: 2, body: Readable.from(['ab']) }),
      [200, BYTES, '2', 'ab'],
    ],
    'drops the length of the body that a stream replaces': [
      (ctx) => inTurn({ body: 'a' }, { body: Readable.from(['bc']) })(ctx),
      [200, TEXT, undefined, 'bc'],
    ],
    'replaces the type of text with that of JSON': [
      inTurn({ body: 'text' }, { body: [] }),
      [200, JSON_TYPE, '2', '[]'],
    ],
    'serialises JSON last, so upstream can add to it': [
      (ctx) => (ctx.body = []).push(7),
      [200, JSON_TYPE, '3', '[7]'],
    ],
    'keeps a JSON type of your own only in mode 3': [
      setting({ type: 'application/hal+json', body: [] }),
      byMode(
        [200, JSON_TYPE, '2', '[]'],
        [200, JSON_TYPE, '2', '[]'],
        [200, 'application/hal+json', '2', '[]'],
      ),
    ],
    'sends null after JSON as JSON only in mode 3': [
      inTurn({ body: {} }, { body: null }),
      byMode(
        [204, undefined, undefined, ''],
        [204, undefined, undefined, ''],
        [200, JSON_TYPE, undefined, 'null'],
      ),
    ],
    'measures that null, and not the text that it replaces': [
      inTurn({ type: 'json', body: '{"long":true}' }, { body: null }),
      byMode(
        [204, undefined, undefined, ''],
        [204, undefined, undefined, ''],
        [200, JSON_TYPE, '4', 'null'],
      ),
    ],
    'stays empty under a later status, except in mode 1': [
      setting({ body: null, status: 200 }),
      byMode([200, TEXT, '2', 'OK'], [200, undefined, undefined, ''], [200, undefined, '0', '']),
    ],
  });

  inEveryMode('reads back as the value that was set', (compat) => {
    const { response } = contextFor({}, compat);
    assert.equal(response.body, undefined);
    for (const body of ['a', new PassThrough(), new Blob([]), new Response('a'), {}]) {
      response.body = body;
      assert.equal(response.body, body);
    }
  });

  inEveryMode('keeps each cookie of a Response apart', async (compat) => {
    const headers = ['a=1', 'b=2'].map((cookie) => ['Set-Cookie', cookie]);
    const client = serve((ctx) => (ctx.body = new Response('', { headers })), { compat });
    assert.deepEqual((await client.get('/')).headers['set-cookie'], ['a=1', 'b=2']);
  });

  inEveryMode(
    'comes to an end on a kept connection, after null removed its framing',
    async (compat) => {
      const app = new Koa({ compat }).use((ctx) => {
        Object.assign(ctx, { body: null }, { status: 200, body: Readable.from(['ab']) });
      });
      const server = Object.assign(app.listen(0, '127.0.0.1'), { keepAliveTimeout: 0 });
      try {
        await once(server, 'listening');
        await supertest(server)
          .get('/')
          .set('Connection', 'keep-alive')
          .expect(200, Buffer.from('ab'));
      } finally {
        server.close();
      }
    },
  );

  describe('for HEAD', () => {
    async function length(make, compat) {
      const { headers } = await serve((ctx) => (ctx.body = make()), { compat }).head('/');
      return headers['content-length'];
    }

    table(length, {
      'gives the length of text': [() => 'béret', '6'],
      'gives the length of JSON': [() => [1, 2], '5'],
      'gives the length of a Blob': [() => new Blob(['abc']), '3'],
      'gives none for a Node stream': [() => Readable.from(['abc']), undefined],
      'gives the length of an empty Blob': [() => new Blob([]), '0'],
      'gives none for a web stream': [() => new Blob(['abc']).stream(), undefined],
      'gives none for a Response': [() => new Response('abc'), undefined],
      'gives none for a Response with no body': [() => new Response(null), undefined],
      'gives the length that a Response states': [
        () => new Response('abc', { headers: { 'Content-Length': '3' } }),
        '3',
      ],
    });
  });
});
