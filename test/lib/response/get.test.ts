import { afterwards } from '../../support/contexts';
import { byMode, table } from '../../support/modes';

describe('response.get', () => {
  table(
    afterwards((response) => response.get('X-TILL')),
    {
      'ignores the case of the name': [(response) => response.set('x-till', '4'), '4'],
      'sees a header set on res': [({ res }) => res.setHeader('X-Till', ['4', '5']), ['4', '5']],
      'is empty, or in mode 3 undefined, for a missing header': [
        () => {},
        byMode('', '', undefined),
      ],
    },
  );
});
