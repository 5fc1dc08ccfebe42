import type { Response as KoaResponse } from '../types/internal';

/** These were about the connection to the upstream server. */
const HOP_BY_HOP = [
  'connection',
  'keep-alive',
  'proxy-authenticate',
  'proxy-authorization',
  'proxy-connection',
  'te',
  'trailer',
  'transfer-encoding',
  'upgrade',
];

/** These were true of the bytes before `fetch` decoded them. */
const OF_ENCODED_BYTES = [
  'accept-ranges',
  'content-digest',
  'content-encoding',
  'content-length',
  'content-md5',
  'digest',
  'repr-digest',
];

/** What `fetch` decodes. Node's learnt zstd with undici 7.11. */
const [major = 0, minor = 0] = (process.versions.undici ?? '').split('.').map(Number);
const DECODED = ['gzip', 'x-gzip', 'deflate', 'br'];
if (major > 7 || (major === 7 && minor >= 11)) DECODED.push('zstd');

/** Takes over the status of a Response, and those of its headers that still hold. */
export function copyHead({ status, headers, url }: Response, response: KoaResponse): void {
  // Only a fetched one has a URL. One that the app built means what it says.
  const wasDecoded = Boolean(url) && isDecoded(listIn(headers, 'content-encoding'));
  const stale = url ? [...HOP_BY_HOP, ...listIn(headers, 'connection')] : [];
  if (wasDecoded) stale.push(...OF_ENCODED_BYTES);

  response.status = status;
  for (const [name, value] of headers) {
    if (stale.includes(name)) continue;
    // Each cookie comes as an entry of its own, and must not replace the one before.
    if (name === 'set-cookie') response.append(name, value);
    // A strong tag promises the very same bytes.
    else if (name === 'etag' && wasDecoded) response.set(name, value.replace(/^"/, 'W/"'));
    else response.set(name, value);
  }
}

/** One coding that `fetch` does not know makes it leave them all. */
function isDecoded(codings: string[]): boolean {
  return codings.length > 0 && codings.every((coding) => DECODED.includes(coding));
}

function listIn(headers: Headers, name: string): string[] {
  const items = headers.get(name)?.split(',') ?? [];
  return items.map((item) => item.trim().toLowerCase());
}
