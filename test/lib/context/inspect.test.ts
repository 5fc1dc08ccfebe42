import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import Koa from '../../../lib/application';
import { contextFor } from '../../support/contexts';

describe('ctx.inspect', () => {
  it('is toJSON, and what the console shows', () => {
    const ctx = contextFor();
    assert.deepEqual(ctx.inspect(), ctx.toJSON());
    assert.equal(inspect(ctx), inspect(ctx.toJSON()));
  });

  it('shows what was added to app.context, which has no request', () => {
    const app = new Koa();
    app.context.currency = 'EUR';
    assert.match(inspect(app.context), /currency: 'EUR'/);
  });
});
