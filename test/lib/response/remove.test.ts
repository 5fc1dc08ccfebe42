import assert from 'node:assert/strict';
import { contextFor, headersOf } from '../../support/contexts';
import { inEveryMode } from '../../support/modes';

describe('response.remove', () => {
  inEveryMode('removes one header, named in any case, and ignores a missing one', (compat) => {
    const { response } = contextFor({}, compat);
    response.set({ 'X-Till': '4', 'X-Clerk': 'robot' });
    response.remove('x-TILL');
    response.remove('X-Absent');
    assert.deepEqual(headersOf(response), { 'x-clerk': 'robot' });
  });
});
