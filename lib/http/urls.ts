import type { IncomingMessage } from 'node:http';
import { format, URL, type Url } from 'node:url';
import parseurl from 'parseurl';

/** Twice what DNS allows. Parsing an international name takes more than linear time. */
const MAX_AUTHORITY = 512;
const AUTHORITY = /^\s*(?:[a-z][a-z\d+.-]*:)?[/\\]*([^/\\?#]*)/i;

export const ABSOLUTE = /^https?:\/\//i;

/** Parses a URL that a client had a hand in. */
export function parseUrl(text: string, base?: URL): URL | undefined {
  const [, authority = ''] = AUTHORITY.exec(text.replaceAll('\t', '')) ?? [];
  try {
    return authority.length > MAX_AUTHORITY ? undefined : new URL(text, base);
  } catch {
    return undefined;
  }
}

/** Whether `ctx.path` and `ctx.query` can be read from the request's target. */
export function hasReadableTarget(req: IncomingMessage): boolean {
  const { url } = req;
  // Nearly every target is a path that cannot be mistaken for a host.
  if (!url || (url[0] === '/' && url[1] !== '/' && url[1] !== '\\')) return true;
  if (/^[a-z][a-z\d+.-]*:/i.test(url) && !parseUrl(url)) return false;
  try {
    return parseurl(req)?.pathname != null;
  } catch {
    return false;
  }
}

/** The target with another path. A mount asks twice a request, nearly always for a plain one. */
export function withPathname(url: Url, pathname: string): string {
  const isPlain = url.href === url.path && typeof pathname === 'string' && !/[#?]/.test(pathname);
  return isPlain ? pathname + (url.search ?? '') : format({ ...url, pathname });
}
