import type { Options as DispositionOptions } from 'content-disposition';
import type { OutgoingHttpHeaders } from 'node:http';
import type { Socket } from 'node:net';

export type HeaderValue = string | number | readonly (string | number)[];

/** The members of `ctx.response` that `ctx` has too. */
export interface ResponseAliases {
  status: number;
  message: string;
  /** A string, Buffer, Node or web stream, Blob, Response, null, or a value to send as JSON. */
  body: unknown;
  length: number;
  /** Reads without parameters. Takes a MIME type or a file extension. */
  type: string;
  get lastModified(): Date;
  set lastModified(value: Date | string);
  etag: string;
  headerSent: boolean;
  writable: boolean;
  has(field: string): boolean;
  set(field: string, value: HeaderValue): void;
  set(fields: Record<string, HeaderValue>): void;
  append(field: string, value: HeaderValue): void;
  remove(field: string): void;
  vary(field: string | string[]): void;
  /** `fallback` goes with the URL `'back'`, in modes 1 and 2. */
  redirect(url: string, fallback?: string): void;
  /** Redirects to the referrer if that is on this site, or else to `fallback` or `/`. */
  back(fallback?: string): void;
  attachment(filename?: string, options?: DispositionOptions): void;
  flushHeaders(): void;
}

/** The members that only `ctx.response` has. */
export interface ResponseMembers {
  socket: Socket;
  header: OutgoingHttpHeaders;
  headers: OutgoingHttpHeaders;
  /** The first of `types` that the response has, or false. */
  is(...types: string[]): string | false | null;
  is(types: string[]): string | false | null;
  /** A missing header gives `''`, or undefined in mode 3. */
  get(field: string): string;
}
