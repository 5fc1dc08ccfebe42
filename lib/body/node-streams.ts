import type { Duplex, Readable } from 'node:stream';

/** Anything with `pipe` is a stream, and one from before Node 0.10 has little else. */
export type NodeStream = Partial<Readable> &
  Partial<Pick<Duplex, 'writable'>> & {
    _readableState?: { pipes?: NodeStream | NodeStream[] | null };
  };

/** Whether `source` is `target`, or is piped into it. */
export function feeds(source: NodeStream, target: NodeStream): boolean {
  const reached = new Set([source]);
  for (const stream of reached) for (const next of destinationsOf(stream)) reached.add(next);
  return reached.has(target);
}

/** Whether something reads it through `data` events, and not through `pipe`. */
export function isCopiedByHand(stream: NodeStream): boolean {
  return Boolean(stream.listenerCount?.('data')) && destinationsOf(stream).length === 0;
}

/** Node has no public way to ask. An older stream keeps a lone destination outside an array. */
function destinationsOf(stream: NodeStream): readonly NodeStream[] {
  const pipes = stream._readableState?.pipes ?? [];
  return Array.isArray(pipes) ? pipes : [pipes];
}

/**
 * A stream of bytes, such as gzip, refuses an object that is piped into it. Older Node throws where
 * nothing catches. Node 26 destroys that stream, which may have no listener, and goes on reading.
 */
export function catchRefusals(stream: Readable, onRefusal: (error: unknown) => void): void {
  const emit = stream.emit.bind(stream);
  stream.emit = (event: string, ...args: unknown[]): boolean => {
    if (event !== 'data') return emit(event, ...args);
    try {
      const wasHeard = emit(event, ...args);
      destinationsOf(stream).forEach(throwIfRefused);
      return wasHeard;
    } catch (error) {
      stream.pause();
      onRefusal(error);
      return true;
    }
  };
}

function throwIfRefused(destination: NodeStream): void {
  const error: NodeJS.ErrnoException | null | undefined = destination.errored;
  if (error?.code !== 'ERR_INVALID_ARG_TYPE') return;
  destination.on?.('error', () => {});
  throw error;
}
