import assert from 'node:assert/strict';
import { overHttp1 } from './site';

const HOST = { host: 'shop.test' };
const json = (read) => (ctx) => void (ctx.body = JSON.stringify(read(ctx)));
const read = async (site, request) => JSON.parse((await site.ask(request)).text);

describe('going back', () => {
  const goBack = (ctx) => (ctx.path === '/old' ? ctx.redirect('back', '/home') : ctx.back('/home'));

  async function locations(site, referer) {
    const paths = site.mode === 3 ? ['/new'] : ['/new', '/old'];
    const answers = paths.map((path) => site.ask({ path, headers: { ...HOST, referer } }));
    return [...new Set((await Promise.all(answers)).map(({ headers }) => headers.location))];
  }

  overHttp1('falls back from a referrer that leaves the site or is no URL', async (site) => {
    await site.serve(goBack);
    for (const referer of [
      'http://other.test/',
      '//other.test',
      '///other.test',
      '/\\other.test',
      '\\\\other.test',
      '/\t/other.test',
      'https:other.test',
      'http://shop.test@other.test/',
      'http://shop.test.other.test/',
      'http://shop.test:81/',
      'javascript://shop.test/%0aalert(1)',
      'http://',
      'http://[',
      '//',
    ]) {
      assert.deepEqual([referer, await locations(site, referer)], [referer, ['/home']]);
    }
    assert.deepEqual(site.errors, []);
  });

  overHttp1('spells out a referrer that a browser might read otherwise', async (site) => {
    await site.serve(goBack);
    assert.deepEqual(await locations(site, 'http:other.test'), ['http://shop.test/other.test']);
    assert.deepEqual(await locations(site, 'http://shop.test\\@other.test'), [
      'http://shop.test/@other.test',
    ]);
    assert.deepEqual(await locations(site, '/cart?a=1'), ['/cart?a=1']);
  });
});

describe("a user's text", () => {
  async function redirected(site, url, accept = 'text/html') {
    return site.ask({ path: `/?to=${encodeURIComponent(url)}`, headers: { accept } });
  }
  const redirect = (ctx) => ctx.redirect(ctx.query.to);

  overHttp1('is encoded in Location', async (site) => {
    const { headers } = await redirected(await site.serve(redirect), '/é ☃%20\r\nSet-Cookie: a');
    assert.equal(headers.location, '/%C3%A9%20%E2%98%83%20%0D%0ASet-Cookie:%20a');
  });

  overHttp1('is escaped in the redirect page', async (site) => {
    const { text } = await redirected(await site.serve(redirect), '/"><script>');
    assert.match(text, /&quot;&gt;&lt;script&gt;/);
    assert.doesNotMatch(text, /<script/);
  });

  overHttp1('is a link only with a harmless scheme', async (site) => {
    await site.serve(redirect);
    for (const url of ['javascript:x', ' JavaScript:x', 'java\tscript:x', '\x01data:text/html,x']) {
      assert.doesNotMatch((await redirected(site, url)).text, /<a/);
    }
    for (const url of ['/cart', 'cart?at=9:30', 'https://other.test/']) {
      assert.equal((await redirected(site, url)).text.includes('<a href'), site.mode === 1);
    }
  });

  overHttp1('is plain text in an error page', async (site) => {
    await site.serve((ctx) => {
      ctx.type = 'html';
      ctx.throw(400, '<script>', { headers: { 'Content-Type': 'text/html' } });
    });
    const { headers, text } = await site.ask();
    assert.deepEqual([headers['content-type'], text], ['text/plain; charset=utf-8', '<script>']);
  });

  overHttp1('cannot add a header through any setter', async (site) => {
    const text = 'x\r\nInjected: yes';
    const attempts = [
      (ctx) => ctx.attachment(text),
      (ctx) => ctx.cookies.set('name', text),
      (ctx) => ctx.vary(text),
      ...['etag', 'message', 'type'].map((name) => (ctx) => (ctx[name] = `a/${text}`)),
    ];
    await site.serve((ctx) => void attempts[ctx.path.slice(1)](ctx));
    for (const index of attempts.keys()) {
      const { complete, headers } = await site.ask({ path: `/${index}` });
      assert.deepEqual([complete, headers.injected], [true, undefined]);
    }
  });
});

describe('reading a request', () => {
  overHttp1('takes no hostname from userinfo, and reads IPv6', async (site) => {
    site.app.proxy = true;
    await site.serve(json((ctx) => [ctx.host, ctx.hostname, ctx.subdomains]));
    for (const name of ['host', 'x-forwarded-host']) {
      const of = (host) => read(site, { headers: { [name]: host } });
      assert.deepEqual(await of('other.test:x@shop.test:81'), ['shop.test:81', 'shop.test', []]);
      assert.deepEqual(await of('other.test@'), ['', '', []]);
      assert.deepEqual(await of('[::1]:81'), ['[::1]:81', '[::1]', []]);
      assert.deepEqual((await of('[::ffff:192.0.2.1]'))[2], []);
    }
  });

  overHttp1('reads lengths over 2 GiB', async (site) => {
    await site.serve((ctx) => {
      ctx.length = 2 ** 33;
      ctx.body = [ctx.request.length, ctx.length].join();
    });
    const head = `PUT / HTTP/1.1\r\nHost: shop.test\r\nConnection: close\r\nContent-Length: ${2 ** 32}`;
    assert.match((await site.raw(`${head}\r\n\r\n`)).text, /4294967296,8589934592$/);
  });

  overHttp1('takes the names of Object.prototype as ordinary query keys', async (site) => {
    await site.serve(json((ctx) => Object.entries(ctx.query)));
    for (const key of ['__proto__', 'constructor', 'toString', 'hasOwnProperty']) {
      assert.deepEqual(await read(site, { path: `/?${key}` }), [[key, '']]);
      assert.deepEqual(await read(site, { path: `/?${key}=a&${key}=b` }), [[key, ['a', 'b']]]);
    }
  });

  overHttp1('drops no query key', async (site) => {
    await site.serve(json((ctx) => Object.keys(ctx.query).length));
    const path = `/?${Array.from({ length: 20_000 }, (_, index) => `k${index}`).join('&')}`;
    assert.equal(await read(site, { path }), 20_000);
  });

  overHttp1('answers 400 to a target that cannot be parsed', async (site) => {
    await site.serve(() => assert.fail('Middleware ran'));
    for (const target of ['http://[', 'http://a:b/', 'http://%zz@a/', '//%zz@a/#']) {
      const request = `GET ${target} HTTP/1.1\r\nHost: shop.test\r\nConnection: close\r\n\r\n`;
      assert.deepEqual([target, (await site.raw(request)).status], [target, 400]);
    }
    assert.deepEqual(site.errors, []);
  });
});
