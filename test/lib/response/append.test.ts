import { contextFor } from '../../support/contexts';
import { table } from '../../support/modes';

describe('response.append', () => {
  function append(values, compat) {
    const { response } = contextFor({}, compat);
    for (const value of values) response.append('Link', value);
    return response.get('Link');
  }

  table(append, {
    'sets a header that is missing': [['<a>'], '<a>'],
    'makes a list of two': [
      ['<a>', '<b>'],
      ['<a>', '<b>'],
    ],
    'keeps the list flat': [
      [['<a>'], ['<b>', '<c>'], '<d>'],
      ['<a>', '<b>', '<c>', '<d>'],
    ],
  });
});
