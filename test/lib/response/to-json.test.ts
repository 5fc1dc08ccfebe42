import assert from 'node:assert/strict';
import { contextFor } from '../../support/contexts';

describe('response.toJSON', () => {
  it('gives the status, message and headers, and no body', () => {
    const { response } = contextFor();
    Object.assign(response, { status: 201, body: ['secret'] });
    assert.deepEqual(JSON.parse(JSON.stringify(response)), {
      status: 201,
      message: 'Created',
      header: { 'content-type': 'application/json; charset=utf-8' },
    });
  });
});
