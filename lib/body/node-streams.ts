import type { Duplex, Readable } from 'node:stream';

/** Anything with `pipe` is a stream, and one from before Node 0.10 has little else. */
export type NodeStream = Partial<Readable> &
  Partial<Pick<Duplex, 'writable'>> & { _readableState?: { pipes?: unknown } };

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

/** Node has no public way to ask. */
function destinationsOf(stream: NodeStream): NodeStream[] {
  return [stream._readableState?.pipes ?? []].flat() as NodeStream[];
}

/** A stream of bytes, such as gzip, throws when it is piped an object, and nothing catches that. */
export function catchRefusals(stream: Readable, onRefusal: (error: unknown) => void): void {
  const emit = stream.emit.bind(stream);
  stream.emit = (event: string, ...args: unknown[]): boolean => {
    try {
      return emit(event, ...args);
    } catch (error) {
      if (event !== 'data') throw error;
      stream.pause();
      onRefusal(error);
      return true;
    }
  };
}
