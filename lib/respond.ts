import { Buffer } from 'node:buffer';
import type { Readable } from 'node:stream';
import statuses from 'statuses';
import type { Version } from '../compat/behaviours';
import { kindOf, toJson } from './body/kinds';
import { streamsOf } from './body/streams';
import { keepOneFraming } from './http/framing';
import { byVersion, isBefore } from './modes';
import type { Context } from './types/internal';

/** Writes a finished context to the socket. */
export function respond(ctx: Context): void {
  if (ctx.respond === false || !ctx.writable) return;
  const { res, body, status } = ctx;
  if (res.headersSent && isLeftToMiddleware(ctx)) return;

  if (statuses.empty[status]) {
    ctx.body = null;
    res.end();
  } else if (ctx.method === 'HEAD') {
    if (!res.headersSent) describeBody(ctx);
    keepOneFraming(res);
    res.end();
  } else {
    sendBody(ctx, body);
  }
}

function sendBody(ctx: Context, body: unknown): void {
  switch (kindOf(body)) {
    case 'text':
    case 'bytes':
      keepOneFraming(ctx.res);
      return void ctx.res.end(body);
    case 'json':
      return sendText(ctx, toJson(body));
    case 'none':
      return sendNoBody(ctx);
    default:
      return streamsOf(ctx.response).send(body);
  }
}

function sendText(ctx: Context, text: string): void {
  ctx.length = Buffer.byteLength(text);
  keepOneFraming(ctx.res);
  ctx.res.end(text);
}

/** With no body the status speaks for itself, unless the body was set to null on purpose. */
function sendNoBody(ctx: Context): void {
  const { response } = ctx;
  const onPurpose = (version: Version): string =>
    ({ 1: 'phrase', 2: 'nothing', 3: 'zero length' })[version];
  const answer = response._explicitNullBody
    ? byVersion('emptyBody', ctx.app.behaviours, onPurpose, response._bodySetAt)
    : 'phrase';

  if (answer === 'phrase') {
    ctx.type = 'text';
    return sendText(ctx, (showsPhrase(ctx) && ctx.message) || String(ctx.status));
  }
  response.remove('Content-Type');
  response.remove('Transfer-Encoding');
  if (answer === 'zero length') ctx.length = 0;
  ctx.res.end();
}

/** HTTP/2 has no reason phrases, and since Koa 2 its default body has none either. */
function showsPhrase(ctx: Context): boolean {
  return !(ctx.req.httpVersionMajor >= 2) || isBefore(2, 'http2Body', ctx.app.behaviours, ctx);
}

/** Gives a response to HEAD the Content-Length that GET would have. */
function describeBody(ctx: Context): void {
  const { response, body } = ctx;
  const kind = kindOf(body);
  if (kind === 'web stream' || kind === 'response') return;
  // Koa 1 measures JSON and nothing else. The others measure whatever has no length yet.
  const measures = (version: Version): boolean =>
    version === 1
      ? Boolean(body) && kind === 'json'
      : !response.has('Content-Length') && response.length !== undefined;
  if (!byVersion('headLength', ctx.app.behaviours, measures, response._bodySetAt ?? ctx)) return;
  ctx.length = kind === 'json' ? Buffer.byteLength(toJson(body)) : response.length;
}

/**
 * Koa 1 expects whoever sent the headers to end the response. That cannot be what is meant after
 * `ctx.flushHeaders()`, which Koa 1 lacks, or when the body is a stream that nothing is reading.
 */
function isLeftToMiddleware(ctx: Context): boolean {
  const { app, response, body } = ctx;
  const kind = kindOf(body);
  const isUnread = kind === 'stream' && (body as Readable).readableFlowing === null;
  if (response._flushed || isUnread || kind === 'web stream') return false;
  return isBefore(2, 'sentHeaders', app.behaviours, response._bodySetAt ?? ctx);
}
