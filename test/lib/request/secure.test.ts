import { reading } from '../../support/contexts';
import { table } from '../../support/modes';

describe('request.secure', () => {
  const headers = { 'x-forwarded-proto': 'https' };

  table(reading('secure'), {
    'is true on TLS': [{ socket: { encrypted: true } }, true],
    'is true when a trusted proxy says so': [{ proxy: true, headers }, true],
    'is false when anyone else does': [{ headers }, false],
  });
});
