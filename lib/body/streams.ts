import type { Blob } from 'node:buffer';
import { finished, Readable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import { codedError } from '../../compat/errors';
import { fail } from '../errors/fail';
import { clientLeft, whenOver } from '../http/connection';
import type { Context, Response as KoaResponse, Streams } from '../types/internal';
import { kindOf } from './kinds';
import { catchRefusals, feeds, isCopiedByHand, type NodeStream } from './node-streams';
import { pipeToResponse } from './pipe';

export function streamsOf(response: KoaResponse): Streams {
  return (response._streams ??= new BodyStreams(response.ctx));
}

/**
 * Owns every stream that was ever the body of one response. A replaced stream may be feeding its
 * replacement, so each counts, and stays open, until the response is over.
 */
class BodyStreams implements Streams {
  private readonly node = new Set<NodeStream>();
  private readonly web = new Set<ReadableStream>();
  private readonly ended = new Set<NodeStream>();
  private sending: NodeStream | undefined = undefined;
  private failed = false;
  private over = false;

  constructor(private readonly ctx: Context) {
    whenOver(ctx, () => this.release());
  }

  adopt(body: unknown): void {
    const source = kindOf(body) === 'response' ? (body as Response).body : body;
    if (kindOf(source) === 'stream') this.watch(source as NodeStream);
    else if (source) this.watchWeb(source as ReadableStream);
    // Not at once: the middleware that set it may be about to pipe into it.
    if (this.over) void Promise.resolve().then(() => this.release());
  }

  send(body: unknown): void {
    const stream = toNodeStream(body);
    this.adopt(stream);
    this.sending = stream;
    for (const source of this.node) if (source.destroyed) this.closed(source);
    if (!this.failed) pipeToResponse(stream, this.ctx.res, (error) => this.fail(error));
  }

  private watch(stream: NodeStream): void {
    if (this.node.has(stream)) return;
    this.node.add(stream);
    stream.on?.('error', (error) => this.fail(error));
    stream.on?.('end', () => this.ended.add(stream));
    stream.on?.('close', () => this.closed(stream));
    if (stream.readableObjectMode) catchRefusals(stream as Readable, (error) => this.fail(error));
  }

  private watchWeb(stream: ReadableStream): void {
    if (this.web.has(stream)) return;
    this.web.add(stream);
    try {
      finished(stream as never, (error) => error && this.fail(error));
    } catch {
      // Early Node 18 cannot watch one. Its failure shows when it is sent.
    }
  }

  /** A stream that closes before its end never ends the response that waits on it. */
  private closed(stream: NodeStream): void {
    if (this.ended.has(stream) || stream.readableEnded) return;
    // Some older streams announce the close of their source while they still hold data.
    if (stream.destroyed === false) return;
    const { sending } = this;
    if (!sending || this.ctx.res.writableEnded) return;
    if (feeds(stream, sending)) this.endedEarly(stream);
    // One that is copied by hand may have a listener of its own that ends the copy.
    else if (isCopiedByHand(stream))
      setImmediate(() => sending.writable && this.endedEarly(stream));
  }

  private endedEarly(stream: NodeStream): void {
    this.fail(
      stream.errored ??
        codedError(
          'KOEXIST_INCOMPLETE_BODY',
          'A body stream was closed before its end.\n' +
            'Call end() or push(null) to finish it, or destroy(error) to say what went wrong.',
          Error,
        ),
    );
  }

  private fail(error: unknown): void {
    // What follows a first failure, or our own clean-up, is an echo of it. A system call that
    // fails is news even then: the response to HEAD ends before a missing file is missed.
    const isEcho = (this.failed || this.over) && !(error as NodeJS.ErrnoException)?.syscall;
    if (isEcho || (this.over && clientLeft(this.ctx))) return;
    this.failed = true;
    fail(this.ctx, error);
  }

  private release(): void {
    this.over = true;
    for (const stream of this.node) {
      try {
        // Node looks after the request itself, whose socket may yet serve another.
        if (stream !== this.ctx.req) stream.destroy?.();
      } catch (error) {
        fail(this.ctx, error);
      }
    }
    // A locked one has a reader, which passes the cancellation on.
    for (const stream of this.web) if (!stream.locked) stream.cancel().catch(() => {});
    this.node.clear();
    this.web.clear();
  }
}

function toNodeStream(body: unknown): Readable {
  switch (kindOf(body)) {
    case 'blob':
      return toNodeStream((body as Blob).stream());
    case 'response':
      return toNodeStream((body as Response).body ?? Readable.from(''));
    case 'web stream':
      return Readable.fromWeb(body as ReadableStream);
    default:
      return body as Readable;
  }
}
