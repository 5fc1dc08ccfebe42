import { contextFor } from '../../support/contexts';
import { byMode, table } from '../../support/modes';

describe('response.redirect', () => {
  function redirect({ to, alt, status, ...headers }, compat) {
    const { response } = contextFor({ headers: { host: 'shop.test', ...headers } }, compat);
    if (status) response.status = status;
    response.redirect(to, alt);
    return response;
  }

  table((given, compat) => redirect(given, compat).status, {
    'answers 302': [{ to: '/cart', status: 200 }, 302],
    'keeps a status that redirects': [{ to: '/cart', status: 308 }, 308],
    'does not take 304 for one': [{ to: '/cart', status: 304 }, 302],
  });

  table((given, compat) => redirect(given, compat).get('Location'), {
    'sets Location': [{ to: '../cart?a=1#top' }, '../cart?a=1#top'],
    'encodes it, but not twice': [{ to: '/café hat%20' }, '/caf%C3%A9%20hat%20'],
    'normalises an absolute URL, except in mode 1': [
      { to: 'https://Other.test:443/a/../b' },
      byMode('https://Other.test:443/a/../b', 'https://other.test/b', 'https://other.test/b'),
    ],
    "follows 'back' to the referrer, except in mode 3": [
      { to: 'back', alt: '/else', referer: '/hats' },
      byMode('/hats', '/hats', 'back'),
    ],
    "follows 'back' to the fallback when the referrer is another site": [
      { to: 'back', alt: '/else', referer: 'http://other.test/' },
      byMode('/else', '/else', 'back'),
    ],
    "follows 'back' to the root when there is neither": [{ to: 'back' }, byMode('/', '/', 'back')],
  });

  function page(given, compat) {
    const { type, body } = redirect(given, compat);
    return `${type}: ${body}`;
  }

  table(page, {
    'writes an escaped page, with a link in mode 1': [
      { to: '/?a&b' },
      byMode(
        'text/html: Redirecting to <a href="/?a&amp;b">/?a&amp;b</a>.',
        'text/html: Redirecting to /?a&amp;b.',
        'text/html: Redirecting to /?a&amp;b.',
      ),
    ],
    'writes text for a client that takes no HTML': [
      { to: '/?a&b', accept: 'application/json' },
      'text/plain: Redirecting to /?a&b.',
    ],
  });
});
