import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import Koa from '../../../lib/application';
import { contextFor } from '../../support/contexts';

describe('response.inspect', () => {
  it('adds the body to toJSON, and is what the console shows', () => {
    const { response } = contextFor();
    response.body = 'hats';
    assert.deepEqual(response.inspect(), { ...response.toJSON(), body: 'hats' });
    assert.equal(inspect(response), inspect(response.inspect()));
  });

  it('is undefined on app.response, which has no res', () => {
    assert.equal(new Koa().response.inspect(), undefined);
  });
});
