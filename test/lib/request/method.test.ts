import assert from 'node:assert/strict';
import { contextFor, reading } from '../../support/contexts';
import { table } from '../../support/modes';

describe('request.method', () => {
  table(reading('method'), { "is the request's method": [{ method: 'PATCH' }, 'PATCH'] });

  it('is overridden on req too', () => {
    const { request, req } = contextFor({ method: 'POST' });
    request.method = 'DELETE';
    assert.equal(req.method, 'DELETE');
  });
});
