import type { ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { types } from 'node:util';
import { codedError } from '../../compat/errors';
import { isWritable } from '../http/connection';
import { keepOneFraming, promisedLength } from '../http/framing';

type Write = (...args: unknown[]) => unknown;

/**
 * Pipes a body into `res`, and calls `onFailure` where Node would crash or leave the client
 * waiting: at a chunk that is not bytes, a head that cannot be written, or a wrong Content-Length.
 *
 * Some streams copy their status and headers to a destination that is a response. So the checks
 * go on `res` itself, and not in a stream between the two.
 */
export function pipeToResponse(
  body: Readable,
  res: ServerResponse,
  onFailure: (error: unknown) => void,
): void {
  const write = res.write.bind(res) as Write;
  const end = res.end.bind(res) as Write;
  // With the head gone, others may have written too, and the count would be wrong.
  let limit = res.headersSent ? NaN : undefined;
  let written = 0;
  let busy = false;

  /** How many bytes Content-Length still allows after `chunk`: NaN if it says nothing. */
  function roomAfter([chunk, encoding]: unknown[]): number {
    if (limit === undefined) {
      keepOneFraming(res);
      limit = promisedLength(res);
    }
    if (chunk == null || typeof chunk === 'function') return limit - written;
    if (typeof chunk !== 'string' && !types.isUint8Array(chunk)) throw notBytes(chunk);
    written += Buffer.byteLength(chunk, encoding as BufferEncoding);
    return limit - written;
  }

  function pass(method: Write, args: unknown[], room: number): unknown {
    if (room < 0) {
      // The excess would be read as the start of the next response.
      end(Buffer.from(args[0] as string, args[1] as BufferEncoding).subarray(0, room));
      throw wrongLength(`more than the ${limit} bytes`);
    }
    if (room > 0 && method === end) throw wrongLength(`only ${written} of the ${limit} bytes`);
    const result = method(...args);
    // After a reset Node 24 still asks for more, and a source that needs no I/O would spin for ever.
    return method === write ? result && isWritable(res) : result;
  }

  const guard =
    (method: Write) =>
    (...args: unknown[]): unknown => {
      if (res.writableEnded) return method === end ? res : false;
      // HTTP/2's `end` calls `write`.
      if (busy) return method(...args);
      busy = true;
      try {
        if (method === write && args[0] === undefined) throw notBytes(undefined);
        // If `pass` called `roomAfter`, webpack's minifier would inline both here, and then give
        // `method` and `args` the names of the imports that `roomAfter` uses.
        return pass(method, args, roomAfter(args));
      } catch (error) {
        limit = NaN; // What is written from here on is the error's answer.
        body.unpipe?.(res);
        onFailure(error);
        return false;
      } finally {
        busy = false;
      }
    };

  Object.assign(res, { write: guard(write), end: guard(end) });
  body.pipe(res);
}

function wrongLength(found: string): Error {
  return codedError(
    'KOEXIST_INCOMPLETE_BODY',
    `A body stream gave ${found} that Content-Length promised.\n` +
      "Set ctx.length to the stream's size in bytes, or leave it unset.",
    Error,
  );
}

function notBytes(chunk: unknown): Error {
  return codedError(
    'KOEXIST_INVALID_BODY',
    `A body stream gave a chunk of type ${typeof chunk}, which cannot be sent.\n` +
      'Pipe it through a transform that makes strings or Buffers.',
  );
}
