import { PassThrough, Readable } from 'node:stream';
import { isAnyArrayBuffer } from 'node:util/types';
import { expected, hasMethod, invalid, isRecord } from './options';

export interface Payload {
  /** The Content-Type that goes with it, where its kind says. */
  type?: string;
  /** Unknown for a stream. */
  length?: number;
  /** Not called until the body is wanted, so that an unread one leaves nothing queued. */
  open(): Readable;
  /** Closes a stream that was not read to its end. */
  discard?(): void;
}

const FORM = 'application/x-www-form-urlencoded';

/** Reads the `payload` option. `givenType` is the Content-Type among the headers. */
export function toPayload(value: unknown, givenType = ''): Payload | undefined {
  if (value === undefined || value === null) return undefined;
  if (typeof value === 'string') return fromBytes(Buffer.from(value));
  if (isAnyArrayBuffer(value)) return fromBytes(Buffer.from(value));
  if (ArrayBuffer.isView(value)) {
    return fromBytes(Buffer.from(value.buffer, value.byteOffset, value.byteLength));
  }
  if (Object.prototype.toString.call(value) === '[object URLSearchParams]')
    return fromBytes(Buffer.from(String(value)), FORM);
  if (hasMethod(value, 'pipe')) return fromStream(value as unknown as Readable);
  if (hasMethod(value, Symbol.asyncIterator)) {
    return fromStream(Readable.from(value as AsyncIterable<unknown>));
  }
  if (!isRecord(value) && !Array.isArray(value)) {
    const kinds = 'a string, a Buffer, a stream, URLSearchParams, or an object to send as JSON';
    throw expected('The payload option', kinds, value);
  }
  if (givenType.toLowerCase().startsWith(FORM)) {
    throw invalid(
      'An object payload is sent as JSON, but Content-Type names a form. ' +
        'Use { payload: new URLSearchParams(fields) }.',
    );
  }
  try {
    return fromBytes(Buffer.from(JSON.stringify(value)), 'application/json');
  } catch (error) {
    throw invalid(`The payload option cannot be sent as JSON: ${(error as Error).message}`);
  }
}

function fromBytes(bytes: Buffer, type?: string): Payload {
  return { type, length: bytes.length, open: () => new PassThrough().end(bytes) };
}

function fromStream(stream: Readable): Payload {
  if (stream.readableEnded || (stream.destroyed && !stream.errored)) {
    throw invalid('The payload stream is already used up. Make a new one for each request.');
  }

  // It takes objects so that a wrong chunk is an error of this stream, where pipe() would throw.
  const bytes = new PassThrough({
    writableObjectMode: true,
    transform(chunk: unknown, _encoding, callback) {
      if (typeof chunk === 'string' || ArrayBuffer.isView(chunk)) callback(null, chunk);
      else callback(expected('Each chunk of the payload', 'a string or a Buffer', chunk));
    },
  });

  // A failure that comes before the body is read is kept for the reader.
  let failure = stream.errored;
  let opened = false;
  const fail = (error: Error): void => {
    failure ??= error;
    if (opened) bytes.destroy(failure);
  };
  stream.on('error', fail);
  stream.on('close', () => {
    if (stream.readableEnded === false)
      fail(new Error('The payload stream closed before its end.'));
  });

  return {
    open() {
      opened = true;
      if (failure) return bytes.destroy(failure);
      stream.pipe(bytes);
      return bytes;
    },
    // Streams from before Node 8, such as form-data's, may have no destroy().
    discard: () => stream.destroy?.(),
  };
}
