import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import Koa from '../../../lib/application';
import { contextFor } from '../../support/contexts';

describe('request.inspect', () => {
  it('is what the console shows', () => {
    const { request } = contextFor({ url: '/hats' });
    assert.deepEqual(request.inspect(), request.toJSON());
    assert.equal(inspect(request), "{ method: 'GET', url: '/hats', header: {} }");
  });

  it('is undefined on app.request, which has no req', () => {
    assert.equal(new Koa().request.inspect(), undefined);
  });
});
