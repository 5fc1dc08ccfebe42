import Cookies from 'cookies';
import { trace } from '../../compat/trace';
import type { Context } from '../types/internal';

const QUOTED = /((?:^|;)[^=;]*=)("[^;]*)/g;
const CHECKED = ['domain', 'path', 'maxAge'] as const;

export function createCookies({ app, req, res, request }: Context): Cookies {
  const jar = new Cookies(req, res, { keys: app.keys, secure: request.secure });
  if (app.behaviours.cookieOptions === 1) jar.set = setLeniently;
  if (app.behaviours.cookieQuotes === 1) jar.get = getWithQuotes;
  return jar;
}

/** Koa 1's version of the library took a domain with a port, say, or a `maxAge` of NaN. */
function setLeniently(
  this: Cookies,
  name: string,
  value?: string | null,
  options?: Cookies.SetOption,
): Cookies {
  const { prototype: jar, Cookie } = Cookies;
  const refused = CHECKED.filter((key) => isRefused(key, options?.[key]));
  if (refused.length === 0) return jar.set.call(this, name, value, options);
  trace?.differs('cookieOptions');

  // The library copies each option onto the cookie and checks it. These join it after the check.
  const lenient = Object.create(options!);
  for (const key of refused) lenient[key] = undefined;
  lenient.toHeader = function (this: Record<string, unknown>): string {
    for (const key of refused) if (value || key !== 'maxAge') this[key] = options![key];
    return Cookie.prototype.toHeader.call(this);
  };
  return jar.set.call(this, name, value, lenient);
}

/** A semicolon would start an attribute of its own, so that refusal stands. */
function isRefused(key: string, option: unknown): boolean {
  if (option == null || String(option).includes(';')) return false;
  try {
    new Cookies.Cookie('name', 'value', { [key]: option });
    return false;
  } catch {
    return true;
  }
}

/** Koa 1's version of the library left the quotes on a value. Today's strips one pair. */
function getWithQuotes(
  this: Cookies,
  name: string,
  options?: Cookies.GetOption,
): string | undefined {
  const { get } = Cookies.prototype;
  const header = this.request.headers.cookie;
  if (!header?.includes('="')) return get.call(this, name, options);

  const headers = { cookie: header.replace(QUOTED, '$1"$2"') };
  const request = Object.create(this.request, { headers: { value: headers } });
  const value = Object.assign(Object.create(this) as Cookies, { request, get }).get(name, options);
  if (value?.startsWith('"')) trace?.differs('cookieQuotes');
  return value;
}
