import { calling } from '../../support/contexts';
import { table } from '../../support/modes';

describe('request.acceptsCharsets', () => {
  const headers = { 'accept-charset': 'latin1;q=0.3, utf-8' };

  table(calling('acceptsCharsets'), {
    'picks what the client likes best': [[headers, 'latin1', 'utf-8'], 'utf-8'],
    'takes a list': [[headers, ['gbk', 'latin1']], 'latin1'],
    'is false when nothing fits': [[headers, 'gbk'], false],
    'picks the first offer without the header': [[{}, 'gbk', 'utf-8'], 'gbk'],
    'lists the preferences without an offer': [[headers], ['utf-8', 'latin1']],
  });
});
