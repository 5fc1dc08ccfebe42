import assert from 'node:assert/strict';
import { contextFor } from '../../support/contexts';

describe('ctx.toJSON', () => {
  it("gives its parts, with Node's circular objects left out", () => {
    const ctx = contextFor({ url: '/hats', env: 'staging' });
    ctx.path = '/caps';
    assert.deepEqual(JSON.parse(JSON.stringify(ctx)), {
      request: { method: 'GET', url: '/caps', header: {} },
      response: { status: 404, message: 'Not Found', header: {} },
      app: { subdomainOffset: 2, proxy: false, env: 'staging' },
      originalUrl: '/hats',
      req: '<original node req>',
      res: '<original node res>',
      socket: '<original node socket>',
    });
  });
});
