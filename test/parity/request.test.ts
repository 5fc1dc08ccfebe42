import { compare } from './compare';
import { readRequest } from './readers';

const proxied = (headers) => ({ settings: { proxy: true }, headers });
const eachRunning = (run, scenarios) =>
  Object.fromEntries(Object.entries(scenarios).map(([name, given]) => [name, { ...given, run }]));

const FORWARDED = {
  'x-forwarded-host': 'eu.www.outer.test:8443, inner.test',
  'x-forwarded-proto': 'https, http',
  'x-forwarded-for': '192.0.2.1 ,192.0.2.2,  2001:db8::1',
};

compare(
  'every getter of a request',
  eachRunning(readRequest, {
    'a bare GET': {},
    'a path and a query': { path: '/hats/red?size=m&size=l&gift' },
    'escapes, good and bad': { path: '/caf%C3%A9/%zz?q=a+b%20c&bad=%zz&cut=%E2%82' },
    'an empty query': { path: '/hats?' },
    'two question marks': { path: '/hats??a=1' },
    'a fragment': { path: '/hats?a=1#top' },
    'brackets and empty keys': { path: '/?a[]=1&a[]=2&b[c]=3&=4&&d=5=6' },
    'a path that looks like a host': { path: '//other.test/hats' },
    'an absolute target': { over: 'HTTP', path: 'http://other.test:81/hats?a=1' },
    'OPTIONS *': { method: 'OPTIONS', path: '*' },
    'a host with a port': { headers: { host: 'a.b.shop.test:8080' } },
    'an IPv4 host': { headers: { host: '192.0.2.1:8080' } },
    'subdomainOffset 0': { settings: { subdomainOffset: 0 }, headers: { host: 'a.shop.test' } },
    'subdomainOffset 3': { settings: { subdomainOffset: 3 }, headers: { host: 'a.b.shop.test' } },
    'forwarding headers from a trusted proxy': proxied(FORWARDED),
    'forwarding headers from anyone': { headers: FORWARDED },
    'a proxy that forwards nothing': proxied({}),
    'empty forwarded items': proxied({ 'x-forwarded-for': ',192.0.2.1', 'x-forwarded-proto': ',' }),
    'an Origin and a Referer': { headers: { origin: 'https://a.test', referer: '/from' } },
    'a JSON body': {
      method: 'POST',
      body: '{}',
      headers: { 'content-type': 'application/json; charset=UTF-8' },
    },
    'a chunked form': {
      over: 'HTTP',
      method: 'PATCH',
      body: 'a=1',
      headers: {
        'content-type': 'application/x-www-form-urlencoded',
        'transfer-encoding': 'chunked',
      },
    },
    'a type with no body': { headers: { 'content-type': 'text/html' } },
    'a body with no type': { method: 'PUT', body: 'x' },
    'a type with no subtype': { method: 'PUT', body: 'x', headers: { 'content-type': 'text' } },
    'a type with a stray semicolon': {
      method: 'PUT',
      body: 'x',
      headers: { 'content-type': 'text/html;' },
    },
    'a script': { method: 'PUT', body: 'x', headers: { 'content-type': 'application/javascript' } },
    'preferences for everything': {
      headers: {
        accept: 'text/*;q=0.5, application/json, image/png;q=0',
        'accept-encoding': 'br;q=0.9, gzip, identity;q=0',
        'accept-charset': 'latin1;q=0.2, utf-8',
        'accept-language': 'nl-BE, fr;q=0.8',
      },
    },
  }),
);

const rewrite = (members) => ({
  path: '/hats?size=m',
  run(ctx) {
    Object.assign(ctx, members);
    return readRequest(ctx);
  },
});

compare('setters of a request', {
  url: rewrite({ url: '/caps?page=2' }),
  method: rewrite({ method: 'DELETE' }),
  path: rewrite({ path: '/caps' }),
  'path, with ? and #': rewrite({ path: '/a?b#c' }),
  'path, unchanged': rewrite({ path: '/hats' }),
  querystring: rewrite({ querystring: 'page=2' }),
  'querystring, with #': rewrite({ querystring: 'a=#1' }),
  'querystring, empty': rewrite({ querystring: '' }),
  search: rewrite({ search: '?page=2' }),
  query: rewrite({ query: { q: "red hat's (~*!)", tag: ['a', 'b'], none: [] } }),
  'query, of other types': rewrite({
    query: { n: 1, big: 2n, nan: NaN, yes: true, nil: null, unset: undefined, object: {} },
  }),
  'query, empty': rewrite({ query: {} }),
  'query, changed in place'(ctx) {
    ctx.query.added = 'yes';
    return [ctx.query, ctx.querystring];
  },
  'query, changed in place and come back to'(ctx) {
    ctx.query.added = 'yes';
    ctx.querystring = 'page=2';
    const between = ctx.query;
    ctx.querystring = '';
    return [between, ctx.query];
  },
});

const conditional = (headers, { method = 'GET', status = 200 } = {}) => ({
  method,
  headers,
  run(ctx) {
    Object.assign(ctx, { status, etag: 'v2', lastModified: new Date('2020-02-02') });
    return [ctx.fresh, ctx.stale];
  },
});

compare('freshness', {
  'no condition': conditional({}),
  'the same tag': conditional({ 'if-none-match': '"v1", W/"v2"' }),
  'another tag': conditional({ 'if-none-match': '"v1"' }),
  'a later date': conditional({ 'if-modified-since': 'Mon, 03 Feb 2020 00:00:00 GMT' }),
  'the same tag but an earlier date': conditional({
    'if-none-match': '"v2"',
    'if-modified-since': 'Sat, 01 Feb 2020 00:00:00 GMT',
  }),
  'no-cache': conditional({ 'if-none-match': '*', 'cache-control': 'no-cache' }),
  POST: conditional({ 'if-none-match': '*' }, { method: 'POST' }),
  'a 304': conditional({ 'if-none-match': '*' }, { status: 304 }),
  'a 404': conditional({ 'if-none-match': '*' }, { status: 404 }),
});

compare(
  'what Koa 2 added to a request',
  {
    URL: { path: '/hats?size=m', run: (ctx) => [ctx.URL.href, ctx.URL === ctx.request.URL] },
    'URL, with a bad host': { over: 'HTTP', headers: { host: 'no host' }, run: (ctx) => ctx.URL },
    'an IPv6 host': { headers: { host: '[::1]:8080' }, run: (ctx) => [ctx.host, ctx.hostname] },
    'userinfo in Host': {
      over: 'HTTP',
      headers: { host: 'a.test:x@b.test' },
      run: (ctx) => ctx.hostname,
    },
    'maxIpsCount and proxyIpHeader': {
      settings: { proxy: true, maxIpsCount: 2, proxyIpHeader: 'X-Chain' },
      headers: { 'x-chain': '192.0.2.1, 192.0.2.2, 192.0.2.3' },
      run: (ctx) => [ctx.ip, ctx.ips],
    },
    'setting ip': (ctx) => Object.assign(ctx.request, { ip: '192.0.2.9' }).ctx.ip,
    'setting header': (ctx) => Object.assign(ctx.request, { header: { a: '1' } }).req.headers,
    'setting headers': (ctx) => Object.assign(ctx.request, { headers: { a: '1' } }).get('A'),
    'setting accept': (ctx) => Object.assign(ctx, { accept: { types: () => 'mine' } }).accepts(),
  },
  { since: 2 },
);
