import assert from 'node:assert/strict';
import { contextFor, reading } from '../../support/contexts';
import { table } from '../../support/modes';

describe('request.href', () => {
  const headers = { host: 'shop.test', origin: 'https://caller.test' };

  table(reading('href'), {
    'is the whole URL, whatever the Origin header': [
      { url: '/hats?size=m', headers },
      'http://shop.test/hats?size=m',
    ],
    'is https on TLS': [{ headers, socket: { encrypted: true } }, 'https://shop.test/'],
    'is the target itself when that is absolute': [
      { url: 'HTTP://other.test/hats', headers },
      'HTTP://other.test/hats',
    ],
  });

  it('does not follow a rewrite', () => {
    const { request } = contextFor({ url: '/hats', headers });
    request.path = '/caps';
    assert.equal(request.href, 'http://shop.test/hats');
  });
});
