import assert from 'node:assert/strict';
import sinon from 'sinon';
import Koa from '../../../lib/application';
import { clientOf, contextFor } from '../../support/contexts';
import { inEveryMode } from '../../support/modes';

describe('app.handleRequest', () => {
  inEveryMode('starts at 404, runs the function on the context, and responds', async (compat) => {
    const ctx = contextFor({}, compat);
    ctx.res.statusCode = 200;
    const run = sinon.stub().resolves();
    await ctx.app.handleRequest(ctx, run);
    assert.ok(run.firstCall.thisValue === ctx && run.firstCall.args[0] === ctx);
    assert.deepEqual([ctx.status, ctx.res.writableEnded], [404, true]);
  });

  inEveryMode('answers a rejection, and does not pass it on', async (compat) => {
    const ctx = contextFor({}, compat);
    const listener = sinon.spy();
    await ctx.app.on('error', listener).handleRequest(ctx, sinon.stub().rejects());
    assert.equal(ctx.status, 500);
    sinon.assert.calledOnce(listener);
  });

  it('can be overridden to wrap each request', () => {
    class Shop extends Koa {
      handleRequest(ctx, run) {
        ctx.set('X-Till', '4');
        return super.handleRequest(ctx, run);
      }
    }
    return clientOf(new Shop()).get('/').expect('X-Till', '4').expect(404);
  });
});
