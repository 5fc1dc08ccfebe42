import { calling } from '../../support/contexts';
import { table } from '../../support/modes';

describe('request.get', () => {
  table(calling('get'), {
    'ignores the case of the name': [[{ 'x-till': '4' }, 'X-TILL'], '4'],
    'is empty for a missing header': [[{}, 'X-Till'], ''],
    'finds Referer under the dictionary spelling': [[{ referer: '/a' }, 'Referrer'], '/a'],
    'finds Referrer under the HTTP spelling': [[{ referrer: '/a' }, 'Referer'], '/a'],
  });
});
