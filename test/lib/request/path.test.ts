import { reading, rewriting } from '../../support/contexts';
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
  });
});
