import accepts from 'accepts';
import { parse as parseContentType } from 'content-type';
import fresh from 'fresh';
import type { TLSSocket } from 'node:tls';
import { format } from 'node:url';
import { inspect } from 'node:util';
import parseurl from 'parseurl';
import typeIs from 'type-is';
import type { Behaviours } from '../compat/behaviours';
import { trace } from '../compat/trace';
import { firstOf, hostnameOf, subdomainsOf, withoutUserinfo } from './http/host';
import { matchType, withoutParameters } from './http/media-types';
import { formatQuery, parseQuery } from './http/query';
import { ABSOLUTE, parseUrl, withPathname } from './http/urls';
import { byVersion } from './modes';
import type Application from './types/application';
import type { Request } from './types/internal';
import type { Negotiate } from './types/request';

const IDEMPOTENT = ['GET', 'HEAD', 'PUT', 'DELETE', 'OPTIONS', 'TRACE'];

/** What every `ctx.request` inherits, through its app's `request`. */
const request: Application.BaseRequest & ThisType<Request> & { [inspect.custom](): unknown } = {
  get header() {
    return this.req.headers;
  },

  set header(headers) {
    this.req.headers = headers;
  },

  get headers() {
    return this.req.headers;
  },

  set headers(headers) {
    this.req.headers = headers;
  },

  get(field) {
    const { headers } = this.req;
    const name = field.toLowerCase();
    const isReferrer = name === 'referer' || name === 'referrer';
    return ((isReferrer ? headers.referrer || headers.referer : headers[name]) || '') as string;
  },

  get method() {
    return this.req.method!;
  },

  set method(method) {
    this.req.method = method;
  },

  get idempotent() {
    return IDEMPOTENT.includes(this.method);
  },

  get url() {
    return this.req.url!;
  },

  set url(url) {
    this.req.url = url;
  },

  get path() {
    return parseurl(this.req)!.pathname!;
  },

  set path(pathname) {
    const url = parseurl(this.req)!;
    if (url.pathname !== pathname) this.url = withPathname(url, pathname);
  },

  get querystring() {
    return ((this.req && parseurl(this.req)?.query) || '') as string;
  },

  set querystring(search) {
    const url = parseurl(this.req)!;
    if (url.search !== `?${search}`) this.url = format({ ...url, search });
  },

  get search() {
    const { querystring } = this;
    return querystring && `?${querystring}`;
  },

  set search(search) {
    this.querystring = search;
  },

  get query() {
    const { querystring } = this;
    const cache = (this._querycache ??= Object.create(null) as NonNullable<Request['_querycache']>);
    return (cache[querystring] ??= parseQuery(querystring, behavioursOf(this).query));
  },

  set query(query) {
    this.querystring = formatQuery(query, behavioursOf(this).query);
  },

  /** Where the request was sent (Koa 1 and 2), or its `Origin` header (Koa 3). */
  get origin() {
    return byVersion('origin', behavioursOf(this), (version) =>
      version === 3
        ? ((this.req.headers.origin || null) as string)
        : `${this.protocol}://${this.host}`,
    );
  },

  get href() {
    const target = this.originalUrl ?? '';
    return ABSOLUTE.test(target) ? target : `${this.protocol}://${this.host}${target}`;
  },

  get URL() {
    return (this.memoizedURL ??= parseUrl(this.href) ?? Object.create(null));
  },

  // Koa 1 leaves this name free, so an old app may assign to it.
  set URL(url) {
    this.memoizedURL = url;
  },

  get host() {
    const host =
      (this.app.proxy && this.get('X-Forwarded-Host')) ||
      (this.req.httpVersionMajor >= 2 && this.get(':authority')) ||
      this.get('Host');
    return withoutUserinfo(firstOf(host));
  },

  get hostname() {
    return hostnameOf(this.host);
  },

  get subdomains() {
    return subdomainsOf(this.hostname, this.app.subdomainOffset);
  },

  get socket() {
    return this.req.socket;
  },

  get protocol() {
    if ((this.socket as TLSSocket | undefined)?.encrypted) return 'https';
    const forwarded = this.app.proxy && this.get('X-Forwarded-Proto');
    if (!forwarded) return 'http';
    const protocol = firstOf(forwarded);
    return byVersion('protocolCase', behavioursOf(this), (version) =>
      version === 3 ? protocol.toLowerCase() : protocol,
    );
  },

  get secure() {
    return this.protocol === 'https';
  },

  get ips() {
    const { proxy, proxyIpHeader, maxIpsCount } = this.app;
    const forwarded = proxy && this.get(proxyIpHeader);
    if (!forwarded) return [];
    const ips = forwarded.split(',').map((ip) => ip.trim());
    return maxIpsCount > 0 ? ips.slice(-maxIpsCount) : ips;
  },

  get ip() {
    const keepsFirst = this._ipIsSet || behavioursOf(this).ip !== 1;
    if (keepsFirst && this._ip) return this._ip;
    const ip = this.ips[0] || this.socket?.remoteAddress || '';
    if ((this._ip ||= ip) !== ip) trace?.differs('ip');
    return ip;
  },

  set ip(ip) {
    this._ip = ip;
    this._ipIsSet = true;
  },

  get length() {
    const header = this.get('Content-Length');
    const parsed = Number.parseInt(header, 10);
    const length = (Number.isNaN(parsed) ? undefined : parsed) as number;
    if (header === '') return length;
    return byVersion('requestLength', behavioursOf(this), (version) =>
      version === 3 ? length : Math.trunc(Number(header)) || 0,
    );
  },

  get type() {
    return withoutParameters(this.get('Content-Type'));
  },

  get charset() {
    try {
      return parseContentType(this.get('Content-Type')).parameters.charset || '';
    } catch {
      return ''; // The header is missing or malformed.
    }
  },

  is(...types: (string | string[])[]) {
    if (!typeIs.hasBody(this.req)) return null;
    return matchType(this.get('Content-Type'), types, behavioursOf(this));
  },

  get fresh() {
    const { method, ctx } = this;
    const { status } = ctx;
    const isCacheable = (status >= 200 && status < 300) || status === 304;
    if (!isCacheable || (method !== 'GET' && method !== 'HEAD')) return false;
    return fresh(this.header, this.response.header);
  },

  get stale() {
    return !this.fresh;
  },

  get accept() {
    return (this._accept ||= accepts(this.req));
  },

  set accept(accept) {
    this._accept = accept;
  },

  accepts: negotiate('types'),
  acceptsEncodings: negotiate('encodings'),
  acceptsCharsets: negotiate('charsets'),
  acceptsLanguages: negotiate('languages'),

  toJSON() {
    return { method: this.method, url: this.url, header: this.header };
  },

  inspect() {
    return this.req ? this.toJSON() : undefined;
  },

  [inspect.custom]() {
    return this.inspect();
  },
};

/** koa-passport hands strategies an heir of the request whose `app` is an imitation of Express. */
function behavioursOf(request: Request): Behaviours {
  return request.ctx.app.behaviours;
}

function negotiate(what: 'types' | 'encodings' | 'charsets' | 'languages'): Negotiate {
  return function (this: Request, ...offers: string[]) {
    return this.accept[what](...offers);
  } as Negotiate;
}

export = request as Application.BaseRequest;
