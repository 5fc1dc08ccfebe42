import type { ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import { closeIfUnframed } from './unframed';

// How a client finds the end of a body. `res` may be an imitation, hence each `?.` here.

const CHUNKED = /\bchunked\b/i;

/** Clients refuse a head with both Content-Length and Transfer-Encoding, and proxies misread it. */
export function keepOneFraming(res: ServerResponse): void {
  const coding = res.getHeader?.('transfer-encoding');
  if (coding === undefined || res.headersSent) return;
  // HTTP/2 has frames of its own, and forbids this header.
  if (res.req?.httpVersionMajor >= 2) res.removeHeader('transfer-encoding');
  else if (res.hasHeader('content-length'))
    res.removeHeader(CHUNKED.test(String(coding)) ? 'content-length' : 'transfer-encoding');
}

/** An error handler that ends `res` itself sets a length, whatever the failed body had asked for. */
export function dropChunking(res: ServerResponse): void {
  if (res.headersSent || !res.hasHeader?.('transfer-encoding')) return;
  res.removeHeader('transfer-encoding');
  if (res.hasHeader('content-length')) res.removeHeader('content-length');
  closeIfUnframed(res);
}

/** How many bytes must follow the head: NaN if it does not say. */
export function promisedLength(res: ServerResponse): number {
  return endsWithHead(res) ? NaN : Number(res.getHeader('content-length'));
}

/** Then Content-Length tells of a body that another request would get. */
function endsWithHead(res: ServerResponse & { _hasBody?: boolean }): boolean {
  const { statusCode, _hasBody } = res;
  if (statusCode < 200 || statusCode === 204 || statusCode === 304) return true;
  // Middleware may have changed `req.method`. Node goes by the one that was sent.
  const { stream } = res as unknown as Partial<Http2ServerResponse>;
  return _hasBody === false || (stream as { headRequest?: boolean })?.headRequest === true;
}
