import assert from 'node:assert/strict';
import { contextFor } from '../../support/contexts';

describe('request.idempotent', () => {
  const idempotent = (method) => contextFor({ method }).request.idempotent;

  it('is true for the methods that can be repeated safely', () => {
    const methods = ['DELETE', 'GET', 'HEAD', 'OPTIONS', 'PUT', 'TRACE'];
    assert.deepEqual(methods.filter(idempotent), methods);
  });

  it('is false for the others', () => {
    assert.deepEqual(['CONNECT', 'PATCH', 'POST'].map(idempotent), [false, false, false]);
  });
});
