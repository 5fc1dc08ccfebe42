import { reading } from '../../support/contexts';
import { byMode, table } from '../../support/modes';

describe('request.protocol', () => {
  const forwarded = (value) => ({ headers: { 'x-forwarded-proto': value } });

  table(reading('protocol'), {
    'is http on a plain socket': [{}, 'http'],
    'is https on TLS, whatever a proxy says': [
      { proxy: true, socket: { encrypted: true }, ...forwarded('http') },
      'https',
    ],
    'ignores X-Forwarded-Proto by default': [forwarded('https'), 'http'],
    'is the first forwarded protocol behind a proxy': [
      { proxy: true, ...forwarded('https , http') },
      'https',
    ],
    'is http when the proxy forwards none': [{ proxy: true, ...forwarded('') }, 'http'],
    'is made lower case only in mode 3': [
      { proxy: true, ...forwarded('HTTPS') },
      byMode('HTTPS', 'HTTPS', 'https'),
    ],
  });
});
