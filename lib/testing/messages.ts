import { IncomingMessage, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { MemorySocket } from './memory-socket';
import type { Outgoing } from './outgoing';
import type { Payload } from './payload';

/** How Node's parser hands over headers; it knows which repeats to join, list or drop. */
interface Parsed {
  _addHeaderLines(rawHeaders: string[], count: number): void;
}

/** The pair that a server would make for this request. It queues no tick for a fake clock to hold. */
export function createMessages(outgoing: Outgoing): [IncomingMessage, ServerResponse] {
  const { method, path, encrypted, rawHeaders, payload } = outgoing;
  const socket = new MemorySocket(encrypted).asSocket();
  // As on a server, whoever reads `req` hears of a failure there.
  socket.on('error', () => {});

  const req = Object.assign(new IncomingMessage(socket), {
    method,
    url: path,
    httpVersion: '1.1',
    httpVersionMajor: 1,
    httpVersionMinor: 1,
  });
  (req as IncomingMessage as IncomingMessage & Parsed)._addHeaderLines(
    rawHeaders,
    rawHeaders.length,
  );
  feed(req, payload);

  const res = new ServerResponse(req);
  res.assignSocket(socket);
  res.once('finish', () => socket.destroy());
  socket.on('drain', () => res.emit('drain'));
  socket.once('close', () => payload?.discard?.());
  return [req, res];
}

function feed(req: IncomingMessage, payload?: Payload): void {
  const end = (): void => {
    req.complete = true;
    req.push(null);
  };

  let source: Readable | undefined;
  req._read = () => {
    if (!payload) return end();
    source ??= payload
      .open()
      .on('data', (chunk) => req.push(chunk) || source?.pause())
      .on('end', end)
      .on('error', (error) => req.destroy(error));
    source.resume();
  };
}
