import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import Koa from '../../../lib/application';

describe('app.inspect', () => {
  it('is toJSON, and what the console shows', () => {
    const app = new Koa({ env: 'staging' });
    assert.deepEqual(app.inspect(), app.toJSON());
    assert.equal(inspect(app), "{ subdomainOffset: 2, proxy: false, env: 'staging' }");
  });
});
