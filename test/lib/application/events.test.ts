import assert from 'node:assert/strict';
import sinon from 'sinon';
import Koa from '../../../lib/application';
import { clientOf } from '../../support/contexts';
import { inEveryMode } from '../../support/modes';

describe("the app's error event", () => {
  inEveryMode('comes once, before the answer, with the error and its context', async (compat) => {
    const seen = [];
    const app = new Koa({ compat }).use((ctx) => ctx.throw(409, 'taken'));
    app.on('error', (error, ctx) => seen.push([error.message, ctx.path, ctx.headerSent]));
    await clientOf(app).get('/cart').expect(409);
    assert.deepEqual(seen, [['taken', '/cart', false]]);
  });

  inEveryMode('lets a listener change the answer through the error', (compat) => {
    const app = new Koa({ compat }).use(() => Promise.reject(new Error('closed')));
    app.on('error', (error) => Object.assign(error, { status: 503, expose: true }));
    return clientOf(app).get('/').expect(503, 'closed');
  });

  inEveryMode('does not come for an error that middleware caught', async (compat) => {
    const listener = sinon.spy();
    const app = new Koa({ compat })
      .use((ctx, next) => next().catch(({ message }) => (ctx.body = message)))
      .use((ctx) => ctx.throw(409, 'taken'));
    await clientOf(app.on('error', listener)).get('/').expect(200, 'taken');
    sinon.assert.notCalled(listener);
  });
});
