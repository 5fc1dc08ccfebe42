import { Buffer } from 'node:buffer';
import type { Readable } from 'node:stream';
import statuses from 'statuses';
import { trace } from '../compat/trace/index';
import { kindOf, toJson } from './body/kinds';
import { streamsOf } from './body/streams';
import { keepOneFraming } from './http/framing';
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
  const version = ctx.app.behaviours.emptyBody;
  if (response._explicitNullBody && version !== 3) trace?.differs('emptyBody', response._bodySetAt);

  if (response._explicitNullBody && version !== 1) {
    response.remove('Content-Type');
    response.remove('Transfer-Encoding');
    if (version === 3) ctx.length = 0;
    ctx.res.end();
  } else {
    ctx.type = 'text';
    sendText(ctx, (showsPhrase(ctx) && ctx.message) || String(ctx.status));
  }
}

/** HTTP/2 has no reason phrases, and since Koa 2 its default body has none either. */
function showsPhrase(ctx: Context): boolean {
  if (!(ctx.req.httpVersionMajor >= 2)) return true;
  if (ctx.app.behaviours.http2Body !== 1) return false;
  trace?.differs('http2Body', ctx);
  return true;
}

/** Gives a response to HEAD the Content-Length that GET would have. */
function describeBody(ctx: Context): void {
  const { response, body } = ctx;
  const kind = kindOf(body);
  if (kind === 'web stream' || kind === 'response') return;
  const isStated = response.has('Content-Length');
  if (ctx.app.behaviours.headLength !== 1) {
    const length = isStated ? undefined : response.length;
    if (length !== undefined) ctx.length = length;
  } else if (body && kind === 'json') {
    if (isStated) trace?.differs('headLength', response._bodySetAt ?? ctx);
    ctx.length = Buffer.byteLength(toJson(body));
  } else if (trace && !isStated && response.length !== undefined) {
    trace.differs('headLength', response._bodySetAt ?? ctx);
  }
}

/**
 * Koa 1 expects whoever sent the headers to end the response. That cannot be what is meant after
 * `ctx.flushHeaders()`, which Koa 1 lacks, or when the body is a stream that nothing is reading.
 */
function isLeftToMiddleware(ctx: Context): boolean {
  const { app, response, body } = ctx;
  if (app.behaviours.sentHeaders !== 1 || response._flushed) return false;
  const kind = kindOf(body);
  const isUnread = kind === 'stream' && (body as Readable).readableFlowing === null;
  if (isUnread || kind === 'web stream') return false;
  trace?.differs('sentHeaders', response._bodySetAt ?? ctx);
  return true;
}
