import { isIP } from 'node:net';
import { parseUrl } from './urls';

/** The first item of a header that proxies add to. */
export function firstOf(list: string): string {
  const comma = list.indexOf(',');
  return (comma === -1 ? list : list.slice(0, comma)).trim();
}

/** In `shop.test:x@other.test`, all before the `@` is a user name and a password. */
export function withoutUserinfo(host: string): string {
  return host.includes('@') ? (parseUrl(`http://${host}`)?.host ?? '') : host;
}

export function hostnameOf(host: string): string {
  if (!host.startsWith('[')) return host.split(':', 1)[0]!;
  return /[/?#\\\s]/.test(host) ? '' : (parseUrl(`http://${host}`)?.hostname ?? '');
}

/** From the most significant down, less the `offset` labels of the site's own domain. */
export function subdomainsOf(hostname: string, offset: number): string[] {
  if (hostname.startsWith('[') || isIP(hostname)) return [];
  return hostname.split('.').reverse().slice(offset);
}
