import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import Koa from '../../../lib/application';
import { createContext, inject, run } from '../../../lib/testing';

const refusal = (message) => ({ name: 'TypeError', code: 'KOEXIST_INVALID_OPTION', message });

const circular = {};
circular.self = circular;

const BAD_REQUESTS = [
  ['/things', /options of \w+\(\) must be an object, such as { url: '\/' }, not '\/things'/],
  [null, /must be an object/],
  [{ methd: 'GET' }, /has no option "methd"\..*The options are method, url, headers, payload/],
  [{ query: {} }, /no option "query"\. Put the query string in url/],
  [{ method: 'FETCH' }, /method option must be one of http.METHODS/],
  [{ method: 5 }, /method option must be/],
  [{ url: 'things' }, /url option must be a path/],
  [{ url: 'ftp://shop.test/' }, /url option must be a path/],
  [{ url: '' }, /url option must be a path/],
  [{ headers: new Map() }, /headers option must be a plain object/],
  [{ headers: { a: null } }, /header "a" must be a string/],
  [{ headers: { 'a b': '1' } }, /Header name must be a valid HTTP token/],
  [{ headers: { a: '1\r\nb: 2' } }, /Invalid character in header content/],
  [{ payload: 5 }, /payload option must be a string/],
  [{ payload: new Map() }, /payload option must be a string/],
  [{ payload: Promise.resolve('') }, /payload option must be a string/],
  [{ payload: circular }, /cannot be sent as JSON: Converting circular/],
  [{ payload: Readable.from([]).destroy() }, /already used up/],
  [
    { payload: {}, headers: { 'content-type': 'application/x-www-form-urlencoded' } },
    /Use { payload: new URLSearchParams/,
  ],
];

const BAD_CONTEXTS = [
  [{ session: {} }, /To set ctx.session, use { context: { session } }/],
  [{ params: 'id' }, /params option must be a plain object/],
  [{ state: null }, /state option must be a plain object/],
  [{ context: [] }, /context option must be a plain object/],
  [{ app: {} }, /app option must be a Koa application/],
  [{ app: Koa }, /app option must be a Koa application/],
];

describe("the test kit's options", () => {
  it('are checked by createContext()', () => {
    for (const [options, message] of [
      ...BAD_REQUESTS,
      ...BAD_CONTEXTS,
      [{ next() {} }, /"next"/],
    ]) {
      assert.throws(() => createContext(options), refusal(message));
    }
  });

  it('are checked by run(), before anything runs', async () => {
    const ctx = createContext();
    for (const [options, message] of [
      ...BAD_REQUESTS,
      ...BAD_CONTEXTS,
      [{ ctx, url: '/' }, /cannot apply "url" to a ready ctx/],
      [{ ctx: 'ctx' }, /ctx option must be a context/],
      [{ next: 'next' }, /next option must be a middleware or a stub/],
      [ctx, /Use run\(middleware, { ctx }\)/],
    ]) {
      await assert.rejects(run(assert.fail, options), refusal(message));
    }
  });

  it('are checked by inject()', async () => {
    for (const [options, message] of [
      ...BAD_REQUESTS,
      [{ body: {} }, /no option "body"\. Use payload/],
      [{ state: {} }, /no option "state"/],
      [{ method: 'CONNECT' }, /cannot send CONNECT/],
      [{ headers: { 'Content-Length': 3 } }, /Content-Length is 3, but the payload has 0 bytes/],
      [{ headers: { 'Content-Length': 1 }, payload: 'ab' }, /is 1, but the payload has 2 bytes/],
    ]) {
      await assert.rejects(inject(new Koa(), options), refusal(message));
    }
    await assert.rejects(inject(new Koa().callback()), refusal(/must be a Koa application/));
  });
});
