import assert from 'node:assert/strict';
import { contextFor, reading } from '../../support/contexts';
import { inEveryMode, table } from '../../support/modes';

describe('request.subdomains', () => {
  const at = (host, subdomainOffset?) => ({ headers: { host }, subdomainOffset });

  table(reading('subdomains'), {
    'lists the labels below the domain, nearest first': [at('eu.www.shop.test:81'), ['www', 'eu']],
    'is empty for a bare domain': [at('shop.test'), []],
    'skips subdomainOffset labels': [at('www.shop.co.test', 3), ['www']],
    'is empty for an IPv4 address': [at('192.0.2.1:81'), []],
    'is empty for an IPv6 address': [at('[::1]:81', 1), []],
    'is empty without a host': [{}, []],
  });

  inEveryMode('lists every label, but no address, when subdomainOffset is set to 0', (compat) => {
    const { app, request, headers } = contextFor(at('shop.test'), compat);
    app.subdomainOffset = 0;
    assert.deepEqual(request.subdomains, ['test', 'shop']);
    headers.host = '[::1]';
    assert.deepEqual(request.subdomains, []);
  });
});
