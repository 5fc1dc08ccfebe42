import { reading } from '../../support/contexts';
import { table } from '../../support/modes';

describe('request.ips', () => {
  const headers = { 'x-forwarded-for': '192.0.2.1,192.0.2.2 , ::1', 'x-chain': '192.0.2.9' };

  table(reading('ips'), {
    'is empty by default': [{ headers }, []],
    'is empty when a proxy forwards nothing': [{ proxy: true }, []],
    'lists the hops, client first': [{ proxy: true, headers }, ['192.0.2.1', '192.0.2.2', '::1']],
    'keeps the last maxIpsCount': [{ proxy: true, maxIpsCount: 2, headers }, ['192.0.2.2', '::1']],
    'reads proxyIpHeader': [{ proxy: true, proxyIpHeader: 'X-Chain', headers }, ['192.0.2.9']],
  });
});
