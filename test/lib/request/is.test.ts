import { calling } from '../../support/contexts';
import { byMode, table } from '../../support/modes';

describe('request.is', () => {
  const body = (type) => ({ 'content-type': type, 'content-length': '2' });
  const csv = body('Text/CSV; charset=utf-8');

  table(calling('is'), {
    'gives the first match, as it was offered': [[csv, 'json', 'csv', 'text/csv'], 'csv'],
    'takes a list': [[csv, ['json', 'text/csv']], 'text/csv'],
    'gives the real type for a wildcard': [[csv, 'text/*'], 'text/csv'],
    'gives the type without an offer': [[csv], 'text/csv'],
    'matches a suffix': [[body('application/hal+json'), '+json'], 'application/hal+json'],
    'knows forms by name': [[body('multipart/mixed'), 'urlencoded', 'multipart'], 'multipart'],
    'is false when nothing matches': [[csv, 'json'], false],
    'is false for a body of no type': [[body(undefined), '*/*'], false],
    'is null when there is no body': [[{ 'content-type': 'text/csv' }, 'csv'], null],
    "reads an extension in the mode's table": [
      [body('application/javascript'), 'js'],
      byMode('js', 'js', false),
    ],
    'overlooks malformed parameters only in mode 3': [
      [body('text/csv; charset'), 'csv'],
      byMode(false, false, 'csv'),
    ],
  });
});
