import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { Readable, Transform } from 'node:stream';
import { constants, createBrotliDecompress, createUnzip } from 'node:zlib';
import type { Connection } from './connection';

/** A response that may still be going on. A `for await` loop closes it on the way out. */
export interface OpenResponse extends AsyncIterable<string> {
  status: number;
  /** Names are in lower case. */
  headers: IncomingHttpHeaders;
  /** The next chunk as UTF-8, after undoing gzip, deflate or Brotli. At the end, `undefined`. */
  read(): Promise<string | undefined>;
  /** Goes away as a client would, and waits until the app has seen that. */
  close(): Promise<void>;
}

/** With this many chunks unread, the client stops reading, and the app feels the backpressure. */
const MOST_UNREAD = 16;

export function receiveOpen(connection: Connection): Promise<OpenResponse> {
  return new Promise<OpenResponse>((resolve, reject) => {
    let chunks: Chunks | undefined;
    connection.send(
      (res) => resolve(toResponse(res, (chunks = new Chunks(res, connection)))),
      (error) => (chunks ? chunks.fail(error) : reject(error)),
    );
  }).catch(async (error: unknown) => {
    await connection.close();
    throw error;
  });
}

function toResponse({ statusCode = 0, headers }: IncomingMessage, chunks: Chunks): OpenResponse {
  return {
    status: statusCode,
    headers,
    read: () => chunks.read(),
    close: () => chunks.close(),
    async *[Symbol.asyncIterator]() {
      try {
        for (let text; (text = await chunks.read()) !== undefined;) yield text;
      } finally {
        await chunks.close();
      }
    },
  };
}

/** A stream would join the chunks that wait to be read, and drop them at a failure. */
class Chunks {
  private readonly source: Readable;
  private readonly unread: string[] = [];
  private readonly readers: (() => void)[] = [];
  private failure?: { error: unknown };
  private ended?: Promise<void>;

  constructor(
    res: IncomingMessage,
    private readonly connection: Connection,
  ) {
    const decoder = decoderFor(res.headers['content-encoding']);
    this.source = decoder ? res.pipe(decoder).on('error', (error) => this.fail(error)) : res;
    this.source.setEncoding('utf8');
    this.source.on('end', () => this.end());
    this.source.on('data', (text: string) => {
      if (this.ended) return;
      if (this.unread.push(text) >= MOST_UNREAD) this.source.pause();
      this.wake();
    });
  }

  async read(): Promise<string | undefined> {
    while (this.unread.length === 0 && !this.ended) {
      this.source.resume();
      await new Promise<void>((resolve) => this.readers.push(resolve));
    }
    if (this.unread.length > 0) return this.unread.shift();
    await this.ended;
    if (this.failure) throw this.failure.error;
    return undefined;
  }

  fail(error: unknown): void {
    if (!this.ended) this.failure = { error };
    this.end();
  }

  async close(): Promise<void> {
    this.unread.length = 0;
    this.end();
    await this.ended;
  }

  private end(): void {
    this.ended ??= this.connection.close();
    // Whoever reads or closes next is told.
    this.ended.catch(() => {});
    this.wake();
  }

  private wake(): void {
    for (const reader of this.readers.splice(0)) reader();
  }
}

/** It takes a body that stops short, since the answer to HEAD has the header and no body. */
function decoderFor(encoding = ''): Transform | undefined {
  if (/^(gzip|deflate)$/i.test(encoding))
    return createUnzip({ finishFlush: constants.Z_SYNC_FLUSH });
  if (/^br$/i.test(encoding))
    return createBrotliDecompress({ finishFlush: constants.BROTLI_OPERATION_FLUSH });
  return undefined;
}
