import assert from 'node:assert/strict';
import { contextFor, reading } from '../../support/contexts';
import { inEveryMode, table } from '../../support/modes';

describe('request.host', () => {
  const headers = { host: 'inner.test', 'x-forwarded-host': 'outer.test:81 , middle.test' };

  table(reading('host'), {
    'includes the port': [{ headers: { host: 'shop.test:8080' } }, 'shop.test:8080'],
    'is empty without the header': [{}, ''],
    'ignores X-Forwarded-Host by default': [{ headers }, 'inner.test'],
    'is the first forwarded host behind a proxy': [{ proxy: true, headers }, 'outer.test:81'],
    'is Host when the proxy forwards none': [
      { proxy: true, headers: { host: 'inner.test' } },
      'inner.test',
    ],
    'leaves out userinfo': [{ headers: { host: 'other.test:x@shop.test:81' } }, 'shop.test:81'],
    'is empty when there is only userinfo': [{ headers: { host: 'other.test@' } }, ''],
  });

  inEveryMode('prefers :authority on HTTP/2 only', (compat) => {
    const headers = { host: 'one.test', ':authority': 'two.test' };
    const { request, req } = contextFor({ headers }, compat);
    assert.equal(request.host, 'one.test');
    req.httpVersionMajor = 2;
    assert.equal(request.host, 'two.test');
  });
});
