import assert from 'node:assert/strict';
import { contextFor, headersOf } from '../../support/contexts';
import { inEveryMode } from '../../support/modes';

describe('response.headerSent', () => {
  it('turns true when Node writes the head, not when a body is set', () => {
    const { response, res } = contextFor();
    response.body = 'hats';
    assert.equal(response.headerSent, false);
    res.writeHead(200);
    assert.equal(response.headerSent, true);
  });

  inEveryMode('makes every change of a header do nothing', (compat) => {
    const { response, res } = contextFor({}, compat);
    response.set('X-Till', '4');
    res.writeHead(200);
    response.set('X-Till', '5');
    response.append('X-Till', '6');
    response.remove('X-Till');
    response.vary('Accept');
    response.attachment('a.png');
    Object.assign(response, { type: 'csv', length: 1, etag: 'v1', body: 'late' });
    assert.deepEqual(headersOf(response), { 'x-till': '4' });
  });
});
