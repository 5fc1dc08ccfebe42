import assert from 'node:assert/strict';
import { contextFor } from '../../support/contexts';

describe('request.socket', () => {
  it('is the connection of req', () => {
    const { request, req } = contextFor();
    assert.equal(request.socket, req.socket);
  });
});
