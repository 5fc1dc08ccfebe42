import assert from 'node:assert/strict';
import sinon from 'sinon';
import Koa from '../../../lib/application';
import { clientOf, contextFor, serve } from '../../support/contexts';
import { byMode, inEveryMode, table } from '../../support/modes';

const failure = (members?) => Object.assign(new Error('<no stock>'), members);

describe('ctx.onerror', () => {
  async function answer(members, compat) {
    const { status, text } = await serve(() => Promise.reject(failure(members)), { compat }).get(
      '/',
    );
    return `${status} ${text}`;
  }
  const HIDDEN = '500 Internal Server Error';

  table(answer, {
    'answers 500 and hides the message': [{}, HIDDEN],
    "takes the error's status": [{ status: 409 }, '409 Conflict'],
    'shows an exposed message': [{ status: 409, expose: true }, '409 <no stock>'],
    'ignores a status that is text': [{ status: '409' }, HIDDEN],
    'ignores a status that has no name': [{ status: 799 }, HIDDEN],
    'takes statusCode, except in mode 1': [
      { statusCode: 409 },
      byMode(HIDDEN, '409 Conflict', '409 Conflict'),
    ],
    'takes ENOENT for 404, except in mode 3': [
      { code: 'ENOENT' },
      byMode('404 Not Found', '404 Not Found', HIDDEN),
    ],
  });

  inEveryMode("sends plain text, with the error's headers in place of earlier ones", (compat) => {
    function fail(ctx) {
      ctx.set('Cache-Control', 'max-age=600');
      ctx.body = { sold: true };
      throw failure({ status: 429, headers: { 'Retry-After': 5, 'Content-Type': 'text/html' } });
    }
    return serve(fail, { compat })
      .get('/')
      .expect(429, 'Too Many Requests')
      .expect('Content-Type', 'text/plain; charset=utf-8')
      .expect('Retry-After', '5')
      .expect(({ headers }) => assert.equal(headers['cache-control'], undefined));
  });

  inEveryMode('emits the error with its context, also when called unbound', (compat) => {
    const ctx = contextFor({}, compat);
    const [error, listener] = [failure(), sinon.spy()];
    ctx.app.on('error', listener);
    const { onerror } = ctx;
    onerror(error);
    sinon.assert.calledOnceWithExactly(listener, sinon.match.same(error), sinon.match.same(ctx));
    assert.equal(ctx.res.writableEnded, true);
  });

  inEveryMode('ignores null and undefined, so it can be a callback', (compat) => {
    const ctx = contextFor({}, compat);
    ctx.onerror(null);
    ctx.onerror(undefined);
    assert.equal(ctx.res.writableEnded, false);
  });

  inEveryMode('marks an error that came too late to answer', async (compat) => {
    const client = serve((ctx) => ctx.res.end('done') && ctx.throw(409), { compat });
    await client.get('/').expect(404, 'done');
    assert.deepEqual(
      client.errors.map((error) => error.headerSent),
      [true],
    );
  });

  async function wrapped(value, compat) {
    const client = serve(() => Promise.reject(value), { compat });
    await client.get('/').expect(500);
    return client.errors.map((error) => error instanceof Error && error.message).join();
  }

  table(wrapped, {
    'wraps a value that is no error': [
      'oops',
      byMode('non-error thrown: oops', 'non-error thrown: "oops"', 'non-error thrown: "oops"'),
    ],
  });

  inEveryMode('can be replaced for one app', (compat) => {
    const app = new Koa({ compat }).use((ctx) => ctx.throw(409));
    app.context.onerror = function (error) {
      if (error) this.res.writeHead(200).end(`${this.path} gave ${error.status}`);
    };
    return clientOf(app).get('/cart').expect(200, '/cart gave 409');
  });
});
