import type { Version } from '../../compat/behaviours';
import { emitError } from '../../compat/errors';
import { phraseOf } from '../http/status';
import { byVersion } from '../modes';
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
  const stated = orServerError(error.status || error.statusCode);
  if (error.code === 'ENOENT' && behaviours.enoentStatus !== 3) {
    return byVersion(
      'enoentStatus',
      behaviours,
      (version) => (version === 3 ? stated : 404),
      error,
    );
  }
  const status = (version: Version): number =>
    version === 1 ? orServerError(error.status) : stated;
  return byVersion('errorStatusCode', behaviours, status, error);
}

/** After a 1xx the client would wait for the real answer for ever. */
function orServerError(status: unknown): number {
  return typeof status === 'number' && status >= 200 && phraseOf(status) ? status : 500;
}
