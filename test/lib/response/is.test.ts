import { contextFor } from '../../support/contexts';
import { table } from '../../support/modes';

describe('response.is', () => {
  const is = ([type, ...offers], compat) =>
    Object.assign(contextFor({}, compat).response, { type }).is(...offers);

  table(is, {
    'gives the first match, as it was offered': [['html', 'json', 'html', 'text/html'], 'html'],
    'takes a list': [['html', ['json', 'text/html']], 'text/html'],
    'gives the real type for a wildcard': [['png', 'image/*'], 'image/png'],
    'gives the type without an offer': [['html'], 'text/html'],
    'is false when nothing matches': [['html', 'json'], false],
    'is false without a type': [[null], false],
    'knows an extension by the table that set it': [['js', 'js'], 'js'],
  });
});
