import type { EventEmitter } from 'node:events';
import {
  createServer,
  request,
  type IncomingHttpHeaders,
  type IncomingMessage,
  type RequestListener,
} from 'node:http';
import { Transform, type Readable } from 'node:stream';
import { brotliDecompressSync, unzipSync } from 'node:zlib';
import { codedError } from '../../compat/errors';
import { firstErrorOf, watchErrors } from './app-errors';
import { assertRealTicks, watchTicks } from './fake-timers';
import { MemorySocket } from './memory-socket';
import { checkOptions, expected, hasMethod, invalid } from './options';
import { REQUEST_OPTIONS, toOutgoing, type Outgoing, type RequestOptions } from './outgoing';

export interface InjectResponse {
  status: number;
  /** Names are in lower case. */
  headers: IncomingHttpHeaders;
  /** The body as UTF-8, after undoing gzip, deflate or Brotli. */
  text: string;
  /** The body's bytes as they were sent. */
  buffer: Buffer;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- as JSON.parse
  json<T = any>(): T;
}

/** An application of this package, or of stock Koa. */
type App = EventEmitter & { callback(): RequestListener };

/** Sends one request through the whole app. Node's own client and server talk, through memory. */
export async function inject(app: App, options: RequestOptions = {}): Promise<InjectResponse> {
  if (!hasMethod(app, 'callback')) {
    throw expected('The first argument of inject()', 'a Koa application', app);
  }
  checkOptions('inject', options, REQUEST_OPTIONS);
  assertRealTicks();
  const outgoing = toOutgoing(options);
  if (outgoing.method === 'CONNECT') {
    throw invalid('inject() cannot send CONNECT, which Node never passes to an app.');
  }
  watchErrors(app);
  const server = createServer(app.callback());

  const client = new MemorySocket(outgoing.encrypted);
  const socket = client.connect();
  const closed = new Promise((resolve) => socket.once('close', resolve));
  let req: IncomingMessage | undefined;
  server.prependListener('request', (received, res) => {
    req = received;
    // Under keep-alive, the client would wait for ever for a body that is shorter than promised.
    res.once('finish', () => socket.end());
  });
  server.emit('connection', socket);

  let stopWatching = (): void => {};
  const stalled = new Promise<never>((_, reject) => (stopWatching = watchTicks(reject)));
  const hangUp = (): void => {
    outgoing.payload?.discard?.();
    client.destroy();
    socket.destroy();
  };
  try {
    const answer = exchange(outgoing, client, () => req && firstErrorOf(req));
    // Loggers and stream clean-up wait for the close, so the test should not get ahead of it.
    const whole = answer.finally(() => (hangUp(), closed));
    return await Promise.race([whole, stalled]);
  } finally {
    stopWatching();
    hangUp();
    // Early Node 18 starts a timer for each server, listening or not.
    server.close();
  }
}

function exchange(
  outgoing: Outgoing,
  client: MemorySocket,
  appError: () => unknown,
): Promise<InjectResponse> {
  return new Promise((resolve, reject) => {
    const { method, path, rawHeaders } = outgoing;
    // Left to itself, Node's client would choose by the method.
    const isStated = rawHeaders.some(
      (text, index) => index % 2 === 0 && /^connection$/i.test(text),
    );
    const headers = isStated ? rawHeaders : [...rawHeaders, 'Connection', 'close'];
    const body = openBody(outgoing)?.on('error', reject);
    const brokeOff = (error?: Error): void => reject(incomplete(appError() ?? error));

    const req = request({ method, path, headers, createConnection: () => client.asSocket() });
    req.on('error', brokeOff).on('close', brokeOff);
    req.on('response', (res) => {
      // From here on only the response counts: an app may answer before it has read the payload.
      req.off('close', brokeOff);
      const chunks: Buffer[] = [];
      res.on('data', (chunk: Buffer) => chunks.push(chunk));
      res.on('error', brokeOff);
      res.on('end', () => resolve(toResponse(res, Buffer.concat(chunks))));
    });

    if (!body) return void req.end();
    // The app starts on the headers, however long a stream takes over its first chunk.
    req.flushHeaders();
    body.pipe(req);
  });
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

function toResponse({ statusCode = 0, headers }: IncomingMessage, buffer: Buffer): InjectResponse {
  const text = decode(buffer, headers['content-encoding']).toString();
  return {
    status: statusCode,
    headers,
    text,
    buffer,
    json() {
      try {
        return JSON.parse(text);
      } catch (cause) {
        const start = JSON.stringify(text.slice(0, 200));
        throw new SyntaxError(`The ${statusCode} response is not JSON: ${start}`, { cause });
      }
    },
  };
}

function decode(buffer: Buffer, encoding = ''): Buffer {
  try {
    if (/^(gzip|deflate)$/i.test(encoding)) return unzipSync(buffer);
    if (/^br$/i.test(encoding)) return brotliDecompressSync(buffer);
  } catch {
    // The answer to HEAD has the header and no body, and a test may fake the header.
  }
  return buffer;
}
