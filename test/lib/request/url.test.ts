import assert from 'node:assert/strict';
import { contextFor, reading } from '../../support/contexts';
import { table } from '../../support/modes';

describe('request.url', () => {
  table(reading('url'), {
    'is the target as it was sent': [{ url: '/caf%C3%A9?a=+' }, '/caf%C3%A9?a=+'],
  });

  it('moves the path and the query when it is set', () => {
    const { request, req } = contextFor({ url: '/hats?size=m' });
    assert.equal(request.query.size, 'm');
    request.url = '/caps?size=l';
    assert.deepEqual([req.url, request.path, request.query.size], ['/caps?size=l', '/caps', 'l']);
  });

  it('follows a req that was replaced', () => {
    const { request } = contextFor({ url: '/hats' });
    assert.equal(request.path, '/hats');
    request.req = { url: '/caps' };
    assert.deepEqual([request.url, request.path], ['/caps', '/caps']);
  });
});
