import assert from 'node:assert/strict';
import Koa from '../../../lib/application';
import { reading, rewriting } from '../../support/contexts';
import { table } from '../../support/modes';

describe('request.querystring', () => {
  table(reading('querystring'), {
    'is the raw text after the ?': [{ url: '/?q=a%20b&c' }, 'q=a%20b&c'],
    'is empty without a query': [{ url: '/hats' }, ''],
  });

  it('is empty on app.request, which has no req', () => {
    assert.equal(new Koa().request.querystring, '');
  });

  describe('when set', () => {
    table(rewriting('querystring', '/hats?size=m'), {
      'keeps the path': ['page=2', '/hats?page=2'],
      'removes the ? when empty': ['', '/hats'],
      'cannot start a fragment': ['a=#b', '/hats?a=%23b'],
    });
  });
});
