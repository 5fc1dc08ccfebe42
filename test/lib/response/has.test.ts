import { afterwards } from '../../support/contexts';
import { table } from '../../support/modes';

describe('response.has', () => {
  table(
    afterwards((response) => response.has('X-TILL')),
    {
      'is true for a header in any case, even an empty one': [
        (response) => response.set('x-till', ''),
        true,
      ],
      'is false for a missing header': [() => {}, false],
      'reads an imitation res that has no hasHeader': [
        (response) => (response.res = { _headers: { 'x-till': '4' } }),
        true,
      ],
    },
  );
});
