import { calling } from '../../support/contexts';
import { table } from '../../support/modes';

describe('request.acceptsLanguages', () => {
  const headers = { 'accept-language': 'fr;q=0.7, nl-BE' };

  table(calling('acceptsLanguages'), {
    'picks what the client likes best, in any region': [[headers, 'fr', 'nl'], 'nl'],
    'takes a list': [[headers, ['de', 'fr']], 'fr'],
    'is false when nothing fits': [[headers, 'de'], false],
    'picks the first offer without the header': [[{}, 'de', 'fr'], 'de'],
    'lists the preferences without an offer': [[headers], ['nl-BE', 'fr']],
  });
});
