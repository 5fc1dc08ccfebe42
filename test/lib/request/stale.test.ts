import assert from 'node:assert/strict';
import { contextFor } from '../../support/contexts';

describe('request.stale', () => {
  it('turns false when the response becomes fresh', () => {
    const ctx = contextFor({ headers: { 'if-none-match': '"v2"' } });
    ctx.status = 200;
    assert.equal(ctx.request.stale, true);
    ctx.etag = 'v2';
    assert.equal(ctx.request.stale, false);
  });
});
