import { contextFor } from '../../support/contexts';
import { table } from '../../support/modes';

describe('response.back', () => {
  function back([referer, fallback], compat) {
    const { response } = contextFor({ headers: { host: 'shop.test', referer } }, compat);
    response.back(fallback);
    return `${response.status} ${response.get('Location')}`;
  }

  table(back, {
    'goes to a referrer on this host': [['http://shop.test/a?b'], '302 http://shop.test/a?b'],
    'goes to a relative referrer': [['/hats', '/else'], '302 /hats'],
    'falls back from another host': [['http://other.test/', '/else'], '302 /else'],
    'falls back from another port': [['http://shop.test:81/', '/else'], '302 /else'],
    'falls back when there is no referrer': [[undefined, '/else'], '302 /else'],
    'falls back to the root': [[], '302 /'],
  });
});
