import { reading } from '../../support/contexts';
import { byMode, table } from '../../support/modes';

describe('request.origin', () => {
  const host = 'shop.test:8080';
  const forwarded = { 'x-forwarded-host': 'outer.test', 'x-forwarded-proto': 'https' };

  table(reading('origin'), {
    'is this site, or in mode 3 the calling one': [
      { headers: { host, origin: 'https://caller.test' } },
      byMode('http://shop.test:8080', 'http://shop.test:8080', 'https://caller.test'),
    ],
    'is null in mode 3 when there is no Origin header': [
      { proxy: true, headers: { host, ...forwarded } },
      byMode('https://outer.test', 'https://outer.test', null),
    ],
  });
});
