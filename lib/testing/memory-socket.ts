import type { AddressInfo, Socket } from 'node:net';
import { Duplex } from 'node:stream';

type Callback = (error?: Error | null) => void;

/** One end of a connection that never leaves the process. Without a peer, it drops what it gets. */
export class MemorySocket extends Duplex {
  readonly remoteAddress = '127.0.0.1';
  readonly remoteFamily = 'IPv4';
  readonly remotePort = 49152;
  readonly localAddress = '127.0.0.1';
  readonly localPort: number;
  readonly encrypted?: true;

  private peer?: MemorySocket;
  private resumeWriter?: Callback;

  constructor(encrypted: boolean) {
    super();
    this.localPort = encrypted ? 443 : 80;
    if (encrypted) this.encrypted = true;
  }

  /** Makes the other end. */
  connect(): MemorySocket {
    this.peer = new MemorySocket(this.encrypted ?? false);
    this.peer.peer = this;
    return this.peer;
  }

  /** node:http documents that any duplex stream will do, but its types ask for a `Socket`. */
  asSocket(): Socket {
    return this as Duplex as Socket;
  }

  address(): AddressInfo {
    return { address: this.localAddress, family: this.remoteFamily, port: this.localPort };
  }

  // Long-polling and event-stream routes call these, and there is nothing here for them to tune.
  setTimeout(): this {
    return this;
  }
  setNoDelay(): this {
    return this;
  }
  setKeepAlive(): this {
    return this;
  }
  ref(): this {
    return this;
  }
  unref(): this {
    return this;
  }

  override _read(): void {
    const resume = this.resumeWriter;
    this.resumeWriter = undefined;
    resume?.();
  }

  override _write(chunk: Buffer, _encoding: BufferEncoding, callback: Callback): void {
    const { peer } = this;
    if (!peer) return callback();
    // Delivered at once, an answer could enter an HTTP parser that is still running.
    process.nextTick(() => {
      // An empty chunk never leads to another _read().
      if (peer.destroyed || chunk.length === 0 || peer.push(chunk)) callback();
      else peer.resumeWriter = callback;
    });
  }

  override _final(callback: Callback): void {
    this.peer?.push(null);
    callback();
  }

  override _destroy(error: Error | null, callback: Callback): void {
    const { peer } = this;
    // Queued behind any write that is still on its way.
    if (peer) process.nextTick(() => peer.push(null));
    callback(error);
  }
}
