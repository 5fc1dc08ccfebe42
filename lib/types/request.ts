import type { Accepts } from 'accepts';
import type { IncomingHttpHeaders } from 'node:http';
import type { Socket } from 'node:net';
import type { ParsedUrlQuery, ParsedUrlQueryInput } from 'node:querystring';
import type { URL } from 'node:url';

/** Picks the offer that the client likes best. With no offers, lists what the client accepts. */
export interface Negotiate {
  (): string[];
  (...offers: string[]): string | false;
  (offers: string[]): string | false;
}

/** The members of `ctx.request` that `ctx` has too. */
export interface RequestAliases {
  header: IncomingHttpHeaders;
  headers: IncomingHttpHeaders;
  method: string;
  url: string;
  path: string;
  querystring: string;
  search: string;
  get query(): ParsedUrlQuery;
  set query(value: ParsedUrlQueryInput);
  /** Protocol and host. In mode 3 it is the `Origin` header, and null without one. */
  origin: string;
  href: string;
  /** An empty object if the request does not make a valid URL. */
  URL: URL;
  host: string;
  hostname: string;
  subdomains: string[];
  protocol: string;
  secure: boolean;
  ip: string;
  ips: string[];
  socket: Socket;
  idempotent: boolean;
  /** Whether the client's cached copy matches the response so far. */
  fresh: boolean;
  stale: boolean;
  accept: Accepts;
  accepts: Negotiate;
  acceptsEncodings: Negotiate;
  acceptsCharsets: Negotiate;
  acceptsLanguages: Negotiate;
  /** The first of `types` that the body has, false if none, and null with no body. */
  is(...types: string[]): string | false | null;
  is(types: string[]): string | false | null;
  /** A request header, or `''`. */
  get(field: string): string;
}

/** The members that only `ctx.request` has. */
export interface RequestMembers {
  charset: string;
  /** Undefined without a Content-Length. */
  length: number;
  type: string;
}
