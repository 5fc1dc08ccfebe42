import statuses from 'statuses';
import { trace } from '../../compat/trace';
import { encodeUrl, escapeHtml } from '../libraries';
import type { Context, Response } from '../types/internal';
import { ABSOLUTE, parseUrl } from './urls';

/** Browsers read a backslash as a slash and skip white space, so a URL with either may mislead. */
const MISLEADING = /[\\\s]/;
const SCHEME = /^[a-z][a-z\d+.-]*:/i;

export function redirect(response: Response, target: unknown, fallback?: string): void {
  const { redirectBack, redirectUrl, redirectLink } = response.app.behaviours;
  let url = String(target);
  if (url === 'back' && redirectBack !== 3) {
    trace?.differs('redirectBack');
    url = String(referrerOnSite(response.ctx) || fallback || '/');
  }
  if (ABSOLUTE.test(url)) {
    if (redirectUrl !== 1) url = new URL(url).href;
    else if (trace && parseUrl(url)?.href !== url) trace.differs('redirectUrl');
  }

  const location = encodeUrl()(url);
  // Koa 2 has an older encoder, which escapes three more characters.
  response.set('Location', redirectUrl === 2 ? location.replace(/[\\^|]/g, encodeURI) : location);
  if (!statuses.redirect[response.status]) response.status = 302;

  const isHtml = Boolean(response.ctx.accepts('html'));
  response.type = isHtml ? 'html' : 'text';
  response.body = `Redirecting to ${isHtml ? asHtml(url, redirectLink === 1) : url}.`;
}

function asHtml(url: string, asLink: boolean): string {
  const text = escapeHtml()(url);
  // eslint-disable-next-line no-control-regex -- browsers skip these before they read the scheme
  const bare = url.replace(/[\x00-\x20]/g, '');
  if (!asLink || (SCHEME.test(bare) && !/^https?:/i.test(bare))) return text;
  trace?.differs('redirectLink');
  return `<a href="${text}">${text}</a>`;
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
