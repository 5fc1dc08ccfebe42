import assert from 'node:assert/strict';
import { contextFor, reading } from '../../support/contexts';
import { table } from '../../support/modes';

describe('request.URL', () => {
  const headers = { host: 'shop.test', origin: 'https://caller.test' };

  table((url, compat) => contextFor({ url, headers }, compat).request.URL, {
    'is href, parsed': ['/hats?size=m', new URL('http://shop.test/hats?size=m')],
    'follows an absolute target': ['http://other.test/a', new URL('http://other.test/a')],
  });

  table(reading('URL'), {
    'is an empty object when the host is invalid': [
      { headers: { host: 'no host' } },
      Object.create(null),
    ],
  });

  it('is parsed once', () => {
    const { request } = contextFor({ headers });
    assert.equal(request.URL, request.URL);
  });
});
