import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import statuses from 'statuses';
import { contextFor, headersOf, serve } from '../../support/contexts';
import { inEveryMode } from '../../support/modes';

describe('response.status', () => {
  inEveryMode('is 404 until something answers', (compat) =>
    serve(() => {}, { compat })
      .get('/')
      .expect(404, 'Not Found'),
  );

  inEveryMode('is sent with its phrase as the default body', (compat) =>
    serve((ctx) => (ctx.status = 402), { compat })
      .get('/')
      .expect('Content-Type', 'text/plain; charset=utf-8')
      .expect(402, 'Payment Required'),
  );

  for (const status of [204, 205, 304]) {
    inEveryMode(`${status} drops the body and its headers`, (compat) => {
      const { response } = contextFor({}, compat);
      Object.assign(response, { body: 'hats', status });
      assert.deepEqual([response.status, response.body, headersOf(response)], [status, null, {}]);
    });
  }

  for (const status of ['200', 200.5, 99, 1000, null, NaN]) {
    inEveryMode(`refuses ${inspect(status)}`, (compat) => {
      const { response } = contextFor({}, compat);
      assert.throws(() => (response.status = status), /status code/);
      assert.equal(response.status, 404);
    });
  }

  it('refuses a code that has no name in mode 1', () => {
    assert.throws(() => (contextFor({}, 1).status = 299), /invalid status code: 299/);
  });

  it('sends such a code in modes 2 and 3', async () => {
    for (const compat of [2, 3]) {
      await serve((ctx) => (ctx.status = 299), { compat })
        .get('/')
        .expect(299, '299');
    }
  });

  for (const [form, names] of Object.entries({ statuses, 'statuses.message': statuses.message })) {
    inEveryMode(`takes a code that the app named in ${form}`, async (compat) => {
      names[720] = 'Sold Out';
      try {
        await serve((ctx) => (ctx.status = 720), { compat })
          .get('/')
          .expect(720, 'Sold Out');
      } finally {
        delete names[720];
      }
    });
  }

  inEveryMode('is fixed once the headers are sent', (compat) => {
    const { response, res } = contextFor({}, compat);
    res.writeHead(201);
    response.status = 500;
    assert.equal(response.status, 201);
  });
});
