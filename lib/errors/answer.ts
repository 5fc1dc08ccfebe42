import { emitError } from '../../compat/report';
import { trace } from '../../compat/trace/index';
import { phraseOf } from '../http/status';
import type { Context } from '../types/internal';
import { toError } from './non-errors';

interface Failure extends Error {
  status?: unknown;
  statusCode?: unknown;
  code?: unknown;
  expose?: unknown;
  headers?: unknown;
}

/** These describe the body, which is ours to write. */
const FRAMING = /^(?:content-type|content-length|transfer-encoding)$/i;

const warned = new WeakSet<object>();

/** The default `ctx.onerror`: emits the error, and answers with it while that is still possible. */
export function answerWithError(ctx: Context, thrown: unknown): void {
  const error: Failure = toError(thrown, ctx.app.behaviours.nonErrorMessage);
  // The error may be frozen, which `Reflect.set` does not mind.
  if (!canAnswer(ctx)) Reflect.set(error, 'headerSent', true);
  emitError(ctx.app, error, ctx);
  if (!canAnswer(ctx)) return;

  removeHeaders(ctx);
  copyHeaders(error, ctx);
  const status = statusFor(error, ctx);
  Reflect.set(error, 'status', status);
  const text = error.expose ? String(error.message) : phraseOf(status)!;
  ctx.type = 'text';
  ctx.status = status;
  ctx.length = Buffer.byteLength(text);
  ctx.res.end(text);
}

export function canAnswer(ctx: Context): boolean {
  return Boolean(ctx.res) && !ctx.headerSent && ctx.writable;
}

export function removeHeaders({ res }: Context): void {
  if (res.getHeaderNames) res.getHeaderNames().forEach((name) => res.removeHeader(name));
  else Object.assign(res, { _headers: {} });
}

/** A header that Node refuses does not cost the client its answer, nor the app a second error. */
function copyHeaders({ headers }: Failure, ctx: Context): void {
  if (typeof headers !== 'object' || !headers) return;
  for (const [field, value] of Object.entries(headers)) {
    try {
      if (!FRAMING.test(field)) ctx.set(field, value as string);
    } catch (refusal) {
      if (ctx.app.env === 'production' || warned.has(ctx.app)) continue;
      warned.add(ctx.app);
      process.emitWarning(`A header in err.headers was left out. ${String(refusal)}`, {
        code: 'KOEXIST_INVALID_HEADER',
      });
    }
  }
}

function statusFor(error: Failure, { app: { behaviours } }: Context): number {
  const onKoa3 = orServerError(error.status || error.statusCode);
  if (error.code === 'ENOENT' && behaviours.enoentStatus !== 3) {
    if (onKoa3 !== 404) trace?.differs('enoentStatus', error);
    return 404;
  }
  if (behaviours.errorStatusCode !== 1) return onKoa3;
  const status = orServerError(error.status);
  if (status !== onKoa3) trace?.differs('errorStatusCode', error);
  return status;
}

/** After a 1xx the client would wait for the real answer for ever. */
function orServerError(status: unknown): number {
  return typeof status === 'number' && status >= 200 && phraseOf(status) ? status : 500;
}
