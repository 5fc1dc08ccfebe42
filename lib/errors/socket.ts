import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Context } from '../types/internal';
import { fail } from './fail';

const WATCHED = Symbol('watched');
const CONTEXT = Symbol('context');

/** A connection that the client dropped, let time out or sent nonsense on. */
const CLIENTS_DOING =
  /^(?:ECONN|EPIPE$|ETIMEDOUT$|E(?:HOST|NET)UNREACH$|HPE_|ERR_(?:HTTP_REQUEST_TIMEOUT|SSL_|TLS_))/;

type Answer = ServerResponse & { [CONTEXT]?: Context };
type Connection = Socket & { [WATCHED]?: boolean; _httpMessage?: Answer | null };

/** Has an error of the request's socket fail the request, at the price of one listener a socket. */
export function watchSocket(ctx: Context): void {
  if (ctx.req.httpVersionMajor !== 1) return;
  (ctx.res as Answer)[CONTEXT] = ctx;
  const socket: Connection | undefined = ctx.req.socket;
  if (!socket || socket[WATCHED]) return;
  socket[WATCHED] = true;
  socket.on?.('error', onSocketError);
}

function onSocketError(this: Connection, error: NodeJS.ErrnoException): void {
  const ctx = this._httpMessage?.[CONTEXT];
  if (ctx && !CLIENTS_DOING.test(String(error?.code))) fail(ctx, error);
}
