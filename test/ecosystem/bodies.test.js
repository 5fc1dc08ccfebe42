'use strict';

const { once } = require('node:events');
const { createServer } = require('node:http');
const assert = require('node:assert/strict');
const compress = require('koa-compress');
const request = require('request');

const { client, describeOn, errorsOf, koa1, koa3, koexist, koexist3 } = require('./support/hosts');

describeOn([koa1, koexist, koexist3], 'a body from the request package', (create) => {
  let upstream;

  before(() => {
    upstream = createServer(({ url }, res) => {
      res.writeHead(Number(url.slice(1)), { 'Content-Length': 4 }).end('hats');
    });
    return once(upstream.listen(0, '127.0.0.1'), 'listening');
  });
  after(() => upstream.close());

  for (const [status, text] of Object.entries({ 200: 'hats', 304: '', 404: 'hats' })) {
    it(`relays a ${status} that has a Content-Length`, async () => {
      const app = create();
      const errors = errorsOf(app);
      const api = client(app, function* () {
        this.type = 'text';
        const url = `http://127.0.0.1:${upstream.address().port}/${status}`;
        this.body = request(url, { proxy: false });
      });
      await api.get('/').expect(Number(status), text);
      assert.deepEqual(errors, []);
    });
  }
});

const TEXT = 'hats '.repeat(500);
const behindCompress = (app, body) =>
  client(app, compress(), (ctx) => Object.assign(ctx, { type: 'text', body }))
    .get('/')
    .set('Accept-Encoding', 'gzip');

describeOn([koexist, koexist3], 'koa-compress', (create) => {
  it('compresses the chunks of an async generator', () => {
    const chunks = (async function* () {
      yield TEXT;
    })();
    return behindCompress(create(), chunks).expect('Content-Encoding', 'gzip').expect(TEXT);
  });
});

describeOn([koa3, koexist3], 'koa-compress', (create) => {
  it('leaves a web stream alone', () =>
    behindCompress(create(), new Blob([TEXT]).stream()).expect(TEXT));
});
