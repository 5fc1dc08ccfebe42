import { calling } from '../../support/contexts';
import { table } from '../../support/modes';

describe('request.accepts', () => {
  const headers = { accept: 'text/*;q=0.4, application/json, text/csv;q=0' };

  table(calling('accepts'), {
    'picks what the client likes best, as it was offered': [[headers, 'html', 'json'], 'json'],
    'takes a list': [[headers, ['png', 'text/plain']], 'text/plain'],
    'is false when nothing fits': [[headers, 'png'], false],
    'honours q=0': [[headers, 'csv'], false],
    'picks the first offer when the client has no preference': [[{}, 'png', 'json'], 'png'],
    'lists the preferences without an offer': [[headers], ['application/json', 'text/*']],
  });
});
