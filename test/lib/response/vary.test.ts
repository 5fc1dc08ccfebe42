import { contextFor } from '../../support/contexts';
import { table } from '../../support/modes';

describe('response.vary', () => {
  function vary(fields, compat) {
    const { response } = contextFor({}, compat);
    for (const field of fields) response.vary(field);
    return response.get('Vary');
  }

  table(vary, {
    'adds each field': [['Origin', 'Cookie, Accept'], 'Origin, Cookie, Accept'],
    'adds a field once, in any case': [['Origin', 'origin'], 'Origin'],
    'lets * stand alone': [['Origin', '*', 'Cookie'], '*'],
  });
});
