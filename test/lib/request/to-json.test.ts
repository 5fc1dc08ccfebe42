import assert from 'node:assert/strict';
import { contextFor } from '../../support/contexts';

describe('request.toJSON', () => {
  it('gives the method, URL and headers', () => {
    const { request } = contextFor({ method: 'PUT', url: '/hats', headers: { dnt: '1' } });
    assert.deepEqual(request.toJSON(), { method: 'PUT', url: '/hats', header: { dnt: '1' } });
  });
});
