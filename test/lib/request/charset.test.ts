import { contextFor } from '../../support/contexts';
import { table } from '../../support/modes';

describe('request.charset', () => {
  table(
    (type, compat) => contextFor({ headers: { 'content-type': type } }, compat).request.charset,
    {
      'is the parameter, unquoted and in its own case': ['text/csv; CHARSET="Latin1"', 'Latin1'],
      'is empty without the parameter': ['text/csv; header=present', ''],
      'is empty without a type': [undefined, ''],
      'is empty for a malformed type': ['csv; charset=latin1', ''],
    },
  );
});
