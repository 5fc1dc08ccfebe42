import { reading } from '../../support/contexts';
import { table } from '../../support/modes';

describe('request.type', () => {
  table(reading('type'), {
    'leaves out the parameters': [{ headers: { 'content-type': 'text/csv;a=b' } }, 'text/csv'],
    'is empty without the header': [{}, ''],
  });
});
