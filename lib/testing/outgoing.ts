import { METHODS, validateHeaderName, validateHeaderValue } from 'node:http';
import encodeUrl from 'encodeurl';
import { checkRecord, expected, invalid } from './options';
import { toPayload, type Payload } from './payload';

export interface RequestOptions {
  /** In any letter case. The default is `GET`. */
  method?: string;
  /** A path with its query, or a whole URL, which also sets the host and the protocol. */
  url?: string;
  /** Names are in any letter case. A list is sent as one line for each item. */
  headers?: Record<string, string | number | readonly string[] | undefined>;
  /** The raw request body: a string, bytes, a stream, `URLSearchParams`, or an object for JSON. */
  payload?: string | object | null;
}

export const REQUEST_OPTIONS = ['method', 'url', 'headers', 'payload'] as const;

/** A request as a client would put it on the wire. */
export interface Outgoing {
  method: string;
  path: string;
  encrypted: boolean;
  /** Names and values in turn, as in `req.rawHeaders`. */
  rawHeaders: string[];
  /** The Content-Length header, which a caller may have set to anything. */
  statedLength?: string;
  payload?: Payload;
}

type Line = [name: string, value: string];

export function toOutgoing(options: RequestOptions): Outgoing {
  const method = toMethod(options.method);
  const { host, path, encrypted } = toTarget(options.url);
  const lines = toLines(options.headers);

  const header = (wanted: string): string | undefined =>
    lines.find(([name]) => name.toLowerCase() === wanted.toLowerCase())?.[1];
  const addDefault = (name: string, value: string | undefined): void => {
    if (value !== undefined && header(name) === undefined) lines.push([name, value]);
  };

  const payload = toPayload(options.payload, header('Content-Type'));
  addDefault('Host', host);
  addDefault('Content-Type', payload?.type);
  if ((header('Content-Length') ?? header('Transfer-Encoding')) === undefined) {
    const emptyLength = ['POST', 'PUT', 'PATCH'].includes(method) ? '0' : undefined;
    if (!payload) addDefault('Content-Length', emptyLength);
    else if (payload.length === undefined) addDefault('Transfer-Encoding', 'chunked');
    else addDefault('Content-Length', String(payload.length));
  }

  const statedLength = header('Content-Length');
  return { method, path, encrypted, rawHeaders: lines.flat(), statedLength, payload };
}

function toMethod(method: unknown = 'GET'): string {
  if (typeof method === 'string' && METHODS.includes(method.toUpperCase())) {
    return method.toUpperCase();
  }
  throw expected('The method option', "one of http.METHODS, such as 'POST'", method);
}

function toTarget(url: unknown = '/'): { host: string; path: string; encrypted: boolean } {
  // `new URL()` would resolve the dot segments that a test of path handling means to send.
  const parts = typeof url === 'string' && /^(?:(https?):\/\/([^/?#@]+))?([^#]*)/i.exec(url);
  if (parts) {
    const [, protocol, host = 'localhost', rest = ''] = parts;
    const path = protocol && /^(\?|$)/.test(rest) ? `/${rest}` : rest;
    if (path.startsWith('/') || path === '*') {
      return { host, path: encodeUrl(path), encrypted: protocol?.toLowerCase() === 'https' };
    }
  }
  throw expected('The url option', "a path such as '/things?page=2', or an http(s) URL", url);
}

function toLines(headers: RequestOptions['headers']): Line[] {
  checkRecord('headers', headers);
  return Object.entries(headers ?? {}).flatMap(([name, values]) =>
    values === undefined ? [] : [values].flat().map((value) => toLine(name, value)),
  );
}

function toLine(name: string, value: unknown): Line {
  if (typeof value !== 'string' && typeof value !== 'number') {
    throw expected(`The header "${name}"`, 'a string, a number or a list of strings', value);
  }
  try {
    validateHeaderName(name);
    validateHeaderValue(name, String(value));
  } catch (error) {
    throw invalid(`The headers option cannot be sent: ${(error as Error).message}.`);
  }
  // A server's parser drops the blanks around a value.
  return [name, String(value).replace(/^[ \t]+|[ \t]+$/g, '')];
}
