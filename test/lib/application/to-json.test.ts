import assert from 'node:assert/strict';
import Koa from '../../../lib/application';

describe('app.toJSON', () => {
  it('gives the settings, and never the keys', () => {
    const app = new Koa({ env: 'staging', proxy: true, keys: ['secret'] });
    assert.deepEqual(app.toJSON(), { subdomainOffset: 2, proxy: true, env: 'staging' });
  });
});
