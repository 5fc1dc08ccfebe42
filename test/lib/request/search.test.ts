import { reading, rewriting } from '../../support/contexts';
import { table } from '../../support/modes';

describe('request.search', () => {
  table(reading('search'), {
    'is the query with its ?': [{ url: '/hats?size=m' }, '?size=m'],
    'is empty for a bare ?': [{ url: '/hats?' }, ''],
  });

  describe('when set', () => {
    table(rewriting('search', '/hats?size=m'), {
      'takes a leading ?': ['?page=2', '/hats?page=2'],
      'does not need one': ['page=2', '/hats?page=2'],
    });
  });
});
