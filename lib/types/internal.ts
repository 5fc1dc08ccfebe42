import type { Accepts } from 'accepts';
import type Cookies from 'cookies';
import type { ParsedUrlQuery } from 'node:querystring';
import type { URL } from 'node:url';
import type Application from './application';

// What the core keeps on the three objects. Published code reads some of these by Koa's names, and
// `Object.create(ctx.request)` must inherit them all, so none is a #private field.

export interface Context extends Application.ExtendableContext {
  request: Request;
  response: Response;
  state: object;
  _cookies?: Cookies;
  /** The errors that `onerror` has had. */
  _reported?: Set<unknown>;
}

export interface Request extends Application.Request {
  _accept?: Accepts;
  _ip?: string;
  _ipIsSet?: boolean;
  _querycache?: Record<string, ParsedUrlQuery>;
  memoizedURL?: URL;
}

/** The owner of every stream that was ever the body of one response. */
export interface Streams {
  /** Takes a Node stream, a web stream or a Response. */
  adopt(body: unknown): void;
  send(body: unknown): void;
}

export interface Response extends Omit<Application.Response, 'ctx'> {
  ctx: Context;
  _body: unknown;
  _explicitStatus: boolean;
  _explicitNullBody?: boolean;
  _flushed?: boolean;
  _streams?: Streams;
  /** Under `koexist trace`, where the body was set. */
  _bodySetAt?: Error;
}
