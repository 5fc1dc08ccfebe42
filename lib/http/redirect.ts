import encodeUrl from 'encodeurl';
import escapeHtml from 'escape-html';
import { URL } from 'node:url';
import statuses from 'statuses';
import { trace } from '../../compat/trace';
import { isBefore } from '../modes';
import type { Context, Response } from '../types/internal';
import { ABSOLUTE, parseUrl } from './urls';

/** Browsers read a backslash as a slash and skip white space, so a URL with either may mislead. */
const MISLEADING = /[\\\s]/;
const SCHEME = /^[a-z][a-z\d+.-]*:/i;

export function redirect(response: Response, target: unknown, fallback?: string): void {
  const { behaviours } = response.app;
  const { redirectUrl, redirectLink } = behaviours;
  let url = String(target);
  if (url === 'back' && isBefore(3, 'redirectBack', behaviours)) {
    url = String(referrerOnSite(response.ctx) || fallback || '/');
  }
  const isAbnormal = ABSOLUTE.test(url) && parseUrl(url)?.href !== url;
  if (isAbnormal && !isBefore(2, 'redirectUrl', behaviours)) url = new URL(url).href;

  const encoded = encodeUrl(url);
  // Koa 2 has an older encoder, which escapes three more characters.
  const location = redirectUrl === 2 ? encoded.replace(/[\\^|]/g, encodeURI) : encoded;
  if (location !== encoded) trace?.differs('redirectUrl');
  response.set('Location', location);
  if (!statuses.redirect[response.status]) response.status = 302;

  const isHtml = Boolean(response.ctx.accepts('html'));
  response.type = isHtml ? 'html' : 'text';
  const text = isHtml ? escapeHtml(url) : url;
  const hasLink = isHtml && redirectLink === 1 && isSafeLink(url);
  response.body = `Redirecting to ${hasLink ? `<a href="${text}">${text}</a>` : text}.`;
  if (trace && hasLink) traceLink(response);
}

function isSafeLink(url: string): boolean {
  // eslint-disable-next-line no-control-regex -- browsers skip these before they read the scheme
  const bare = url.replace(/[\x00-\x20]/g, '');
  return !SCHEME.test(bare) || /^https?:/i.test(bare);
}

/** The link counts only if the app does not go on to set a page of its own. */
function traceLink(response: Response): void {
  const setAt = response._bodySetAt;
  response.res.once?.('finish', () => {
    if (response._bodySetAt === setAt) trace?.differs('redirectLink', setAt);
  });
}

/** The page that the client came from, if a redirect to it is sure to stay on this site. */
export function referrerOnSite(ctx: Context): string | undefined {
  const referrer = ctx.get('Referrer');
  if (!referrer) return undefined;
  const isPlain = !MISLEADING.test(referrer);
  if (isPlain && /^\/(?!\/)/.test(referrer)) return referrer;

  const site = parseUrl(`${ctx.secure ? 'https' : 'http'}://${ctx.host}`);
  const url = site && parseUrl(referrer, site);
  if (!url || url.host !== site.host || !ABSOLUTE.test(url.href)) return undefined;
  // `http:other.test` is a path on a page served by HTTP, and a host on one served by HTTPS.
  return isPlain && (ABSOLUTE.test(referrer) || !SCHEME.test(referrer)) ? referrer : url.href;
}
