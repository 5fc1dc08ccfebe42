import type { EventEmitter } from 'node:events';
import { createServer, request, type IncomingMessage, type RequestListener } from 'node:http';
import { Transform, type Readable } from 'node:stream';
import { codedError } from '../../compat/errors';
import { firstErrorOf, watchErrors } from './app-errors';
import { watchTicks } from './fake-timers';
import { MemorySocket } from './memory-socket';
import { invalid } from './options';
import type { Outgoing } from './outgoing';

/** An application of this package, or of stock Koa. */
export type App = EventEmitter & { callback(): RequestListener };

/** Node's own client and server, joined through memory for one request. */
export interface Connection {
  /** `fail` may be called before `receive` or after it, and more than once. */
  send(receive: (res: IncomingMessage) => void, fail: (error: unknown) => void): void;
  /** Hangs up, and waits until the app has seen that. */
  close(): Promise<void>;
}

export function connect(app: App, outgoing: Outgoing): Connection {
  watchErrors(app);
  const server = createServer(app.callback());

  const client = new MemorySocket(outgoing.encrypted);
  const socket = client.connect();
  const closed = new Promise((resolve) => socket.once('close', resolve));
  let received: IncomingMessage | undefined;
  server.prependListener('request', (req, res) => {
    received = req;
    // Under keep-alive, the client would wait for ever for a body that is shorter than promised.
    res.once('finish', () => socket.end());
  });
  server.emit('connection', socket);

  let stopWatching = (): void => {};
  const stalled = new Promise<never>((_, reject) => (stopWatching = watchTicks(reject)));

  const send: Connection['send'] = (receive, fail) => {
    stalled.catch(fail);
    const body = openBody(outgoing)?.on('error', fail);
    const brokeOff = (error?: Error): void =>
      fail(incomplete((received && firstErrorOf(received)) ?? error));

    const { method, path } = outgoing;
    const headers = headersOf(outgoing);
    const req = request({ method, path, headers, createConnection: () => client.asSocket() });
    req.on('error', brokeOff).on('close', brokeOff);
    req.on('response', (res) => {
      // From here on only the response counts: an app may answer before it has read the payload.
      req.off('close', brokeOff);
      receive(res.on('error', brokeOff));
    });

    if (!body) return void req.end();
    // The app starts on the headers, however long a stream takes over its first chunk.
    req.flushHeaders();
    body.pipe(req);
  };

  async function close(): Promise<void> {
    outgoing.payload?.discard?.();
    client.destroy();
    socket.destroy();
    try {
      // Loggers and stream clean-up wait for the close, so the test should not get ahead of it.
      await Promise.race([closed, stalled]);
    } finally {
      stopWatching();
      // Early Node 18 starts a timer for each server, listening or not.
      server.close();
    }
  }
  return { send, close };
}

/** Left to itself, Node's client would choose `Connection` by the method. */
function headersOf({ rawHeaders }: Outgoing): string[] {
  const isStated = rawHeaders.some((text, index) => index % 2 === 0 && /^connection$/i.test(text));
  return isStated ? rawHeaders : [...rawHeaders, 'Connection', 'close'];
}

/** Holds the payload to Content-Length, since a server waits for ever for bytes that are missing. */
function openBody({ payload, statedLength }: Outgoing): Readable | undefined {
  const mismatch = (length: number): Error | undefined =>
    statedLength === undefined || statedLength === String(length)
      ? undefined
      : invalid(
          `Content-Length is ${statedLength}, but the payload has ${length} bytes. ` +
            'Leave the header out, or send a payload of that length.',
        );

  if (payload?.length !== undefined || !payload) {
    const error = mismatch(payload?.length ?? 0);
    if (error) throw error;
    return payload?.open();
  }

  let length = 0;
  const counted = new Transform({
    transform(chunk: Buffer, _encoding, callback) {
      length += chunk.length;
      callback(length > Number(statedLength) ? mismatch(length) : null, chunk);
    },
    flush: (callback) => callback(mismatch(length)),
  });
  return payload
    .open()
    .on('error', (error) => counted.destroy(error))
    .pipe(counted);
}

function incomplete(cause: unknown): Error {
  const reason = cause instanceof Error ? `: ${cause.message}` : '.';
  const message = `The connection closed before the response was whole${reason}`;
  return Object.assign(codedError('KOEXIST_INCOMPLETE_BODY', message, Error), { cause });
}
