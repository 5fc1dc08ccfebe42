import { afterwards, contextFor } from '../../support/contexts';
import { byMode, table } from '../../support/modes';

describe('response.type', () => {
  function header(type, compat) {
    const { response, res } = contextFor({}, compat);
    Object.assign(response, { body: 'text', type });
    return res.getHeader('Content-Type');
  }

  table(header, {
    'takes a full type': ['image/webp', 'image/webp'],
    'takes an extension': ['.pdf', 'application/pdf'],
    'takes a file name': ['q1.final.pdf', 'application/pdf'],
    'adds a charset to text': ['text/csv', 'text/csv; charset=utf-8'],
    'keeps a charset that is given': ['text/csv; charset=gbk', 'text/csv; charset=gbk'],
    'is removed by an unknown extension': ['hat', undefined],
    'is removed by null': [null, undefined],
    "reads an extension in the mode's table": [
      'js',
      byMode(
        'application/javascript; charset=utf-8',
        'application/javascript; charset=utf-8',
        'text/javascript; charset=utf-8',
      ),
    ],
  });

  table(
    afterwards((response) => response.type),
    {
      'reads without the parameters': [(response) => (response.type = 'html'), 'text/html'],
      'reads as empty when unset': [() => {}, ''],
    },
  );
});
