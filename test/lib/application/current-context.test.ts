import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter, once } from 'node:events';
import Koa from '../../../lib/application';
import { clientOf, contextFor, serve } from '../../support/contexts';
import { inEveryMode } from '../../support/modes';

describe('app.currentContext', () => {
  it('is undefined without the asyncLocalStorage option', () =>
    serve((ctx) => (ctx.body = typeof ctx.app.currentContext))
      .get('/')
      .expect('undefined'));

  inEveryMode("is each request's own context, and undefined outside one", async (compat) => {
    const app = new Koa({ compat, asyncLocalStorage: true });
    const arrivals = new EventEmitter();
    app.use(async (ctx) => {
      // Neither request goes on until both have begun.
      if (!arrivals.emit('other')) await once(arrivals, 'other');
      ctx.body = app.currentContext.path;
    });
    await Promise.all(['/a', '/b'].map((path) => clientOf(app).get(path).expect(path)));
    assert.equal(app.currentContext, undefined);
  });

  inEveryMode('is there for an error listener', async (compat) => {
    const app = new Koa({ compat, asyncLocalStorage: true }).use((ctx) => ctx.throw(409));
    const paths = [];
    app.on('error', () => paths.push(app.currentContext.path));
    await clientOf(app).get('/cart').expect(409);
    assert.deepEqual(paths, ['/cart']);
  });

  inEveryMode('is kept in a storage that you pass', (compat) => {
    const storage = new AsyncLocalStorage();
    const answer = (ctx) =>
      (ctx.body = [storage.getStore() === ctx, ctx.app.ctxStorage === storage]);
    return serve(answer, { compat, asyncLocalStorage: storage }).get('/').expect([true, true]);
  });

  it('is set by createAsyncCtxStorageMiddleware, for a stack that runs elsewhere', async () => {
    const ctx = contextFor({ asyncLocalStorage: true });
    let seen;
    await ctx.app.createAsyncCtxStorageMiddleware()(
      ctx,
      async () => (seen = ctx.app.currentContext),
    );
    assert.equal(seen, ctx);
  });
});
