import type { ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import type { Socket } from 'node:net';
import type { Context } from '../types/internal';

// Tests and serverless adapters pass imitations of `req` and `res`, hence each `?.` here.

/** For each socket, what to call for the pipelined responses that are still waiting their turn. */
const queues = new WeakMap<Socket, Set<() => void>>();

export function isWritable(res: ServerResponse): boolean {
  if (res.writableEnded || res.finished) return false;
  // An HTTP/2 stream for HEAD is never writable, though it still takes a head.
  const { stream } = res as unknown as Partial<Http2ServerResponse>;
  if (stream) return !stream.destroyed;
  // A pipelined response has no socket until its turn comes.
  return res.socket ? res.socket.writable : true;
}

/** Whether the connection went before the response was whole. */
export function clientLeft({ req, res }: Context): boolean {
  const { socket } = req;
  return !res?.writableEnded && Boolean(socket?.destroyed || socket?.writableEnded);
}

/** Calls `callback`, perhaps more than once, when the response is sent or never will be. */
export function whenOver(ctx: Context, callback: () => void): void {
  const { req, res } = ctx;
  if ((res.writableEnded && res.writableFinished) || req.socket?.destroyed) return callback();
  res.on?.('finish', callback);
  res.on?.('close', callback);

  // Node tells only the response that has the socket when it closes.
  if (res.socket || !req.socket?.once) return;
  const queue = queueOf(req.socket).add(callback);
  res.on?.('finish', () => queue.delete(callback));
}

function queueOf(socket: Socket): Set<() => void> {
  const known = queues.get(socket);
  if (known) return known;
  const queue = new Set<() => void>();
  queues.set(socket, queue);
  socket.once('close', () => queue.forEach((callback) => callback()));
  return queue;
}

/** Breaks off a response in a way that the client cannot take for its end. */
export function breakOff({ req, res }: Context): void {
  // Without an error, an HTTP/2 stream would be closed as if all were well.
  if (req.httpVersionMajor >= 2)
    return attempt(() => res.destroy(new Error('The response failed')));

  // Only plain TCP can be reset. Under TLS, the missing close_notify says the same.
  const endsByClosing = !res.chunkedEncoding && !res.hasHeader?.('Content-Length');
  if (endsByClosing) attempt(() => res.socket?.resetAndDestroy());
  attempt(() => res.destroy());
}

function attempt(close: () => unknown): void {
  try {
    close();
  } catch {
    // This kind of connection cannot be closed that way.
  }
}
