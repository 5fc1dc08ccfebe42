import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import sinon from 'sinon';
import Koa from '../../../lib/application';
import { clientOf } from '../../support/contexts';
import { inEveryMode } from '../../support/modes';

describe('app.use', () => {
  it('returns the app', () => {
    const app = new Koa();
    assert.equal(
      app.use(() => {}),
      app,
    );
  });

  inEveryMode('runs middleware down in order, and up in reverse', (compat) => {
    const app = new Koa({ compat })
      .use(async (ctx, next) => {
        ctx.body = ['async down'];
        await next();
        ctx.body.push('async up');
      })
      .use(function* (next) {
        this.body.push('generator down');
        yield next;
        this.body.push('generator up');
      })
      .use((ctx) => ctx.body.push('plain'));
    return clientOf(app)
      .get('/')
      .expect(['async down', 'generator down', 'plain', 'generator up', 'async up']);
  });

  inEveryMode('stops at middleware that does not go on', async (compat) => {
    const unreached = sinon.spy();
    const app = new Koa({ compat }).use((ctx) => (ctx.status = 401)).use(unreached);
    await clientOf(app).get('/').expect(401);
    sinon.assert.notCalled(unreached);
  });

  inEveryMode('takes effect after the server has started', async (compat) => {
    const app = new Koa({ compat });
    const client = clientOf(app);
    await client.get('/').expect(404);
    app.use((ctx) => (ctx.body = 'late'));
    await client.get('/').expect(200, 'late');
  });

  for (const value of [undefined, null, 'cors', {}]) {
    it(`refuses ${inspect(value)} and adds nothing`, () => {
      const app = new Koa();
      assert.throws(() => app.use(value), { name: 'TypeError', code: 'KOEXIST_NOT_A_FUNCTION' });
      assert.equal(app.middleware.length, 0);
    });
  }
});
