import assert from 'node:assert/strict';
import { contextFor, rewriting } from '../../support/contexts';
import { byMode, inEveryMode, table } from '../../support/modes';

describe('request.query', () => {
  const parsed = (url, compat) => ({ ...contextFor({ url }, compat).request.query });

  table(parsed, {
    'is empty without a query': ['/', {}],
    'decodes keys and values': ['/?caf%C3%A9=red+felt%20hat', { café: 'red felt hat' }],
    'lists the values of a repeated key': ['/?a=1&b=2&a=3&a=4', { a: ['1', '3', '4'], b: '2' }],
    'gives a bare key an empty value': ['/?gift', { gift: '' }],
    'does not nest': ['/?a[b]=1', { 'a[b]': '1' }],
    'keeps a bad escape': ['/?a=%zz', { a: '%zz' }],
  });

  table((url, compat) => Object.getPrototypeOf(contextFor({ url }, compat).query), {
    'inherits from Object only in mode 3': ['/?a=1', byMode(null, null, Object.prototype)],
  });

  inEveryMode('is one object until the query string changes', (compat) => {
    const { request } = contextFor({ url: '/?page=1' }, compat);
    request.query.seen = 'yes';
    assert.equal(request.query.seen, 'yes');
    request.querystring = 'page=2';
    assert.deepEqual({ ...request.query }, { page: '2' });
  });

  describe('when set', () => {
    table(rewriting('query', '/hats?old=1'), {
      'replaces the query': [{ a: [1, 2], b: true }, '/hats?a=1&a=2&b=true'],
      'removes it when empty': [{}, '/hats'],
      'escapes separators': [{ 'a&b': 'c=d#' }, '/hats?a%26b=c%3Dd%23'],
      'leaves a nested value empty': [{ a: { b: 1 }, c: null }, '/hats?a=&c='],
      'writes a space as the mode does': [
        { q: 'a b' },
        byMode('/hats?q=a%20b', '/hats?q=a%20b', '/hats?q=a+b'),
      ],
    });
  });
});
