import { calling } from '../../support/contexts';
import { table } from '../../support/modes';

describe('request.acceptsEncodings', () => {
  const headers = { 'accept-encoding': 'gzip;q=0.5, br' };

  table(calling('acceptsEncodings'), {
    'picks what the client likes best': [[headers, 'gzip', 'br'], 'br'],
    'takes a list': [[headers, ['zstd', 'gzip']], 'gzip'],
    'is false when nothing fits': [[headers, 'zstd'], false],
    'allows only identity without the header': [[{}, 'gzip', 'identity'], 'identity'],
    'lists the preferences without an offer': [[headers], ['br', 'gzip', 'identity']],
  });
});
