import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { brotliDecompressSync, unzipSync } from 'node:zlib';
import { connect, type App, type Connection } from './connection';
import { assertRealTicks } from './fake-timers';
import { receiveOpen, type OpenResponse } from './open-response';
import { checkOptions, expected, hasMethod, invalid } from './options';
import { REQUEST_OPTIONS, toOutgoing, type RequestOptions } from './outgoing';

interface InjectOptions extends RequestOptions {
  /** Hands the response over as soon as its headers have come, while it is still open. */
  stream?: boolean;
}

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

/** Sends one request through the whole app, and gives the response once its headers have come. */
export function inject(app: App, options: RequestOptions & { stream: true }): Promise<OpenResponse>;
/** Sends one request through the whole app. Node's own client and server talk, through memory. */
export function inject(
  app: App,
  options?: RequestOptions & { stream?: false },
): Promise<InjectResponse>;
export async function inject(
  app: App,
  options: InjectOptions = {},
): Promise<InjectResponse | OpenResponse> {
  if (!hasMethod(app, 'callback')) {
    throw expected('The first argument of inject()', 'a Koa application', app);
  }
  checkOptions('inject', options, [...REQUEST_OPTIONS, 'stream']);
  const { stream = false } = options;
  if (typeof stream !== 'boolean') throw expected('The stream option', 'true or false', stream);
  assertRealTicks();
  const outgoing = toOutgoing(options);
  if (outgoing.method === 'CONNECT') {
    throw invalid('inject() cannot send CONNECT, which Node never passes to an app.');
  }
  const connection = connect(app, outgoing);
  return stream ? receiveOpen(connection) : receiveWhole(connection);
}

function receiveWhole({ send, close }: Connection): Promise<InjectResponse> {
  return new Promise<InjectResponse>((resolve, reject) => {
    send((res) => {
      const chunks: Buffer[] = [];
      res.on('data', (chunk: Buffer) => chunks.push(chunk));
      res.on('end', () => resolve(toResponse(res, Buffer.concat(chunks))));
    }, reject);
  }).finally(close);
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
