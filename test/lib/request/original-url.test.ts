import assert from 'node:assert/strict';
import { contextFor } from '../../support/contexts';

describe('request.originalUrl', () => {
  for (const [member, value] of Object.entries({ url: '/a', path: '/a', querystring: 'a' })) {
    it(`outlives a new ${member}`, () => {
      const ctx = contextFor({ url: '/hats?size=m' });
      ctx[member] = value;
      assert.equal(ctx.request.originalUrl, '/hats?size=m');
      assert.equal(ctx.originalUrl, '/hats?size=m');
    });
  }
});
