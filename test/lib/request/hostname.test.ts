import { contextFor } from '../../support/contexts';
import { table } from '../../support/modes';

describe('request.hostname', () => {
  table((host, compat) => contextFor({ headers: { host } }, compat).request.hostname, {
    'leaves out the port': ['shop.test:8080', 'shop.test'],
    'is empty without a host': [undefined, ''],
    'keeps the brackets of an IPv6 address': ['[2001:db8::1]:8080', '[2001:db8::1]'],
    'shortens an IPv6 address': ['[0:0:0:0:0:0:0:1]', '[::1]'],
    'is empty for brackets that hold no address': ['[shop]', ''],
    'is empty for an address followed by a path': ['[::1]/hats', ''],
  });
});
