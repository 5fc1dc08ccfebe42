import { afterwards, contextFor } from '../../support/contexts';
import { byMode, table } from '../../support/modes';

describe('response.attachment', () => {
  function attach(args, compat) {
    const { response } = contextFor({}, compat);
    response.attachment(...args);
    return [response.get('Content-Disposition'), response.type];
  }

  table(attach, {
    'needs no name': [[], ['attachment', '']],
    'names the file without its folder, and sets the type': [
      ['/reports/q1.pdf'],
      ['attachment; filename="q1.pdf"', 'application/pdf'],
    ],
    'encodes a name beyond Latin-1': [
      ['€.csv'],
      [`attachment; filename="?.csv"; filename*=UTF-8''%E2%82%AC.csv`, 'text/csv'],
    ],
    'takes a disposition and a fallback name': [
      ['€.csv', { type: 'inline', fallback: 'euro.csv' }],
      [`inline; filename="euro.csv"; filename*=UTF-8''%E2%82%AC.csv`, 'text/csv'],
    ],
  });

  table(
    afterwards((response) => response.type),
    {
      'keeps a type that was set only in mode 3': [
        (response) => Object.assign(response, { type: 'text' }).attachment('logo.png'),
        byMode('image/png', 'image/png', 'text/plain'),
      ],
    },
  );
});
