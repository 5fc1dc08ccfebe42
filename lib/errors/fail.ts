import statuses from 'statuses';
import { isError } from '../../compat/errors';
import { isThenable } from '../../compat/style/generators';
import { breakOff, clientLeft } from '../http/connection';
import { dropChunking } from '../http/framing';
import type { Context } from '../types/internal';
import { canAnswer, removeHeaders } from './answer';
import { toError } from './non-errors';

// An app may replace `context.onerror`. What must hold for any handler is here, around it.

type Handler = (this: Context, error: unknown) => unknown;

/** What reading from or writing to a connection fails with once the client has gone. */
const ECHOES = [
  'ERR_STREAM_PREMATURE_CLOSE',
  'ERR_STREAM_UNABLE_TO_PIPE',
  'ABORT_ERR',
  'ECONNABORTED',
];

/** The `onerror` of one request: bound, since it is passed around, and deaf to a repeat. */
export function boundOnerror(ctx: Context): (error: unknown) => unknown {
  const handler: Handler = ctx.onerror;
  return function onerror(error) {
    if (error == null) return handler.call(ctx, error);
    if (ctx._reported?.has(error) || isEchoOfLeaving(ctx, error)) return undefined;
    (ctx._reported ??= new Set()).add(error);
    return contain(ctx, handler, error);
  };
}

/** Fails a request with whatever was thrown. */
export function fail(ctx: Context, thrown: unknown): void {
  // To `onerror`, null and undefined mean that all is well.
  contain(ctx, ctx.onerror, thrown ?? toError(thrown, ctx.app.behaviours.nonErrorMessage));
}

/** Runs a handler, and sees to it that the client is not left waiting if it can do nothing. */
function contain(ctx: Context, handler: Handler, error: unknown): unknown {
  try {
    const wasTooLate = ctx.res?.headersSent;
    if (ctx.res) dropChunking(ctx.res);
    const result = handler.call(ctx, error);
    if (wasTooLate && !ctx.res.writableEnded) breakOff(ctx);
    return isThenable(result) ? result.then(undefined, (failure) => giveUp(ctx, failure)) : result;
  } catch (failure) {
    return giveUp(ctx, failure);
  }
}

/** The error handler itself has failed, so this uses none of what an app can replace. */
function giveUp(ctx: Context, failure: unknown): void {
  const { res } = ctx;
  try {
    if (canAnswer(ctx)) {
      const text = statuses.message[500]!;
      removeHeaders(ctx);
      res.setHeader('Content-Type', 'text/plain; charset=utf-8');
      res.setHeader('Content-Length', text.length);
      res.statusCode = 500;
      if (ctx.req.httpVersionMajor < 2) res.statusMessage = text;
      res.end(text);
    }
  } catch {
    // Something has broken `res` too, and the connection is all that is left.
  }
  if (res && !res.writableEnded) breakOff(ctx);
  console.error(failure);
}

function isEchoOfLeaving(ctx: Context, error: unknown): boolean {
  if (!isError(error) || !clientLeft(ctx)) return false;
  const { code = '', message } = error as NodeJS.ErrnoException;
  return ECHOES.includes(code) || (code === 'ECONNRESET' && message === 'aborted');
}
