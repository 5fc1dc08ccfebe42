import { afterwards, headersOf } from '../../support/contexts';
import { byMode, table } from '../../support/modes';

describe('response.etag', () => {
  const assign = (value) => (response) => (response.etag = value);

  table(afterwards(headersOf), {
    'quotes a bare tag': [assign('v1'), { etag: '"v1"' }],
    'leaves a quoted tag': [assign('"v1"'), { etag: '"v1"' }],
    'leaves a weak tag': [assign('W/"v1"'), { etag: 'W/"v1"' }],
  });

  table(
    afterwards((response) => response.etag),
    {
      'reads with its quotes': [assign(7), '"7"'],
      'reads as a missing header does when unset': [() => {}, byMode('', '', undefined)],
    },
  );
});
