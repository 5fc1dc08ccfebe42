import assert from 'node:assert/strict';
import fc from 'fast-check';
import Koa3 from 'koa3';
import { contextFor, reading, rewriting } from '../../support/contexts';
import { table } from '../../support/modes';

describe('request.path', () => {
  table(reading('path'), {
    'stops at the query': [{ url: '/hats/red?size=m' }, '/hats/red'],
    'is not decoded': [{ url: '/a%2Fb%zz' }, '/a%2Fb%zz'],
    'is not normalised': [{ url: '//a/../b' }, '//a/../b'],
    'leaves out the host of an absolute target': [{ url: 'http://other.test/hats?a' }, '/hats'],
  });

  describe('when set', () => {
    table(rewriting('path', '/hats?size=m'), {
      'keeps the query': ['/caps', '/caps?size=m'],
      'cannot start a query or a fragment': ['/a?b#c', '/a%3Fb%23c?size=m'],
    });

    it('gives the target that Koa 3 does, for random targets and paths', () => {
      const text = fc.string({ unit: fc.constantFrom(...'/a?#% \\é:'), maxLength: 6 });
      const start = fc.constantFrom('/', '/', '//', 'http://other.test/');
      const isSame = (start, rest, path) => {
        const url = start + rest;
        const stock = new Koa3().createContext({ url }, {});
        const { request } = contextFor({ url });
        request.path = stock.path = path;
        assert.equal(request.url, stock.url);
      };
      fc.assert(fc.property(start, text, text, isSame), { seed: 17, numRuns: 1000 });
    });
  });
});
