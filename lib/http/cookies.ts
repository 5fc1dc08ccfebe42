import type Cookies from 'cookies';
import type { IncomingMessage } from 'node:http';
import { trace } from '../../compat/trace';
import { cookies } from '../libraries';
import type { Context } from '../types/internal';

const QUOTED = /((?:^|;)[^=;]*=)("[^;]*)/g;

export function createCookies({ app, req, res, request }: Context): Cookies {
  const jar = new (cookies())(req, res, { keys: app.keys, secure: request.secure });
  if (app.behaviours.cookieQuotes !== 1) return jar;

  if (req.headers?.cookie?.includes('="')) jar.request = withDoubledQuotes(req);
  if (trace) traceQuotes(jar);
  return jar;
}

/** Koa 1's version of the library left the quotes on a value. Today's strips one pair. */
function withDoubledQuotes(req: IncomingMessage): IncomingMessage {
  return Object.create(req, {
    headers: {
      get: () => ({ ...req.headers, cookie: req.headers.cookie?.replace(QUOTED, '$1"$2"') }),
    },
  });
}

function traceQuotes(jar: Cookies): void {
  const get = jar.get.bind(jar);
  jar.get = (...args) => {
    const value = get(...args);
    if (value?.startsWith('"')) trace?.differs('cookieQuotes');
    return value;
  };
}
