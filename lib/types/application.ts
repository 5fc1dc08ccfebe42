/* eslint-disable @typescript-eslint/no-explicit-any, @typescript-eslint/no-empty-object-type,
   @typescript-eslint/no-unsafe-declaration-merging --
   The public types must fit wherever @types/koa's do, and the empty ones are there to be extended. */
import type { Accepts } from 'accepts';
import type Cookies from 'cookies';
import type HttpErrors from 'http-errors';
import type Keygrip from 'keygrip';
import type { AsyncLocalStorage } from 'node:async_hooks';
import type { EventEmitter } from 'node:events';
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import type { ListenOptions } from 'node:net';
import type * as behaviours from '../../compat/behaviours';
import type * as styles from '../../compat/types';
import type { ContextMembers, Inspectable } from './context';
import type { EmitterFallback } from './emitter';
import type { RequestAliases, RequestMembers } from './request';
import type { ResponseAliases, ResponseMembers } from './response';

// The types of the package's main entry point. The class itself is in ../application.ts.

/** Koa 1 code makes an app without `new`. */
declare function Application<
  StateT = Application.DefaultState,
  ContextT = Application.DefaultContext,
>(options?: Application.Options<ContextT>): Application<StateT, ContextT>;

declare class Application<
  StateT = Application.DefaultState,
  ContextT = Application.DefaultContext,
> extends EventEmitter {
  constructor(options?: Application.Options<ContextT>);

  env: string;
  keys: Keygrip | string[];
  proxy: boolean;
  proxyIpHeader: string;
  maxIpsCount: number;
  subdomainOffset: number;
  /** Turns the default error log off. */
  silent: boolean;
  /** Koa 1's switch for `async function (next) { await next }`. */
  experimental?: boolean;
  /** The version of Koa that this app follows at each place where they disagree. */
  readonly behaviours: behaviours.Behaviours;

  /** Naming our context here would stop the app from fitting where @types/koa's is expected. */
  middleware: styles.AnyMiddleware[];
  compose: Application.Compose;
  /** The prototypes of each request's three objects. */
  context: Application.BaseContext & ContextT;
  request: Application.BaseRequest;
  response: Application.BaseResponse;
  ctxStorage: AsyncLocalStorage<ContextT> | undefined;
  /** The context of the running request, given the `asyncLocalStorage` option. */
  readonly currentContext: ContextT | undefined;

  /** Adds generator middleware. This overload gives `yield` a type, which `strict` asks for. */
  use<NewStateT = {}, NewContextT = {}>(
    middleware: styles.AnyMiddleware<
      Application.ParameterizedContext<StateT & NewStateT, ContextT & NewContextT, any>,
      Generator<unknown, any, any>
    >,
  ): Application<StateT & NewStateT, ContextT & NewContextT>;
  /** Adds middleware of any style. */
  use<NewStateT = {}, NewContextT = {}>(
    middleware: styles.AnyMiddleware<
      Application.ParameterizedContext<StateT & NewStateT, ContextT & NewContextT, any>
    >,
  ): Application<StateT & NewStateT, ContextT & NewContextT>;

  /** Takes what `listen` of Node's server does. It is a method, so a subclass can override it. */
  listen(port?: number, host?: string, backlog?: number, onListening?: () => void): Server;
  listen(port?: number, host?: string, onListening?: () => void): Server;
  listen(options: ListenOptions, onListening?: () => void): Server;
  listen(portPathOrHandle: any, backlog?: number, onListening?: () => void): Server;
  listen(portPathOrHandle: any, onListening?: () => void): Server;
  callback(): (
    req: IncomingMessage | Http2ServerRequest,
    res: ServerResponse | Http2ServerResponse,
  ) => Promise<void>;
  createContext<S = StateT>(
    req: IncomingMessage,
    res?: ServerResponse,
  ): Application.ParameterizedContext<S, ContextT>;
  handleRequest(
    ctx: Application.ExtendableContext,
    run: (ctx: any) => Promise<unknown>,
  ): Promise<void>;
  createAsyncCtxStorageMiddleware(): Application.Middleware<StateT, ContextT>;
  /** The default listener for `error`. */
  onerror(error: Error): void;
  inspect(): any;
  toJSON(): any;
}

// eslint-disable-next-line @typescript-eslint/no-unused-vars -- a merged interface repeats them
interface Application<StateT, ContextT> extends EmitterFallback {}

// eslint-disable-next-line @typescript-eslint/no-namespace -- `declare module 'koa'` extends this
declare namespace Application {
  interface Options<ContextT = DefaultContext> {
    /** Which Koa to behave as. The default is `KOEXIST_COMPAT`, or else 1. */
    compat?: Compat | undefined;
    env?: string | undefined;
    keys?: Keygrip | string[] | undefined;
    proxy?: boolean | undefined;
    proxyIpHeader?: string | undefined;
    maxIpsCount?: number | undefined;
    subdomainOffset?: number | undefined;
    asyncLocalStorage?: boolean | AsyncLocalStorage<ContextT> | undefined;
    compose?: Compose | undefined;
  }
  type Compat = behaviours.Compat;
  type Compose = (middleware: any[]) => (ctx: any) => Promise<unknown>;

  type DefaultStateExtends = any;
  interface DefaultState extends DefaultStateExtends {}
  type DefaultContextExtends = {};
  interface DefaultContext extends DefaultContextExtends {
    [key: PropertyKey]: any;
  }

  interface DefaultContextDelegatedRequest extends RequestAliases {}
  interface DefaultContextDelegatedResponse extends ResponseAliases {}
  interface BaseRequest extends DefaultContextDelegatedRequest, RequestMembers, Inspectable {}
  interface BaseResponse extends DefaultContextDelegatedResponse, ResponseMembers, Inspectable {}
  interface BaseContext
    extends
      DefaultContextDelegatedRequest,
      DefaultContextDelegatedResponse,
      ContextMembers,
      Inspectable {}

  interface Request extends BaseRequest {
    app: Application;
    req: IncomingMessage;
    res: ServerResponse;
    ctx: Context;
    response: Response;
    originalUrl: string;
  }
  interface Response extends BaseResponse {
    app: Application;
    req: IncomingMessage;
    res: ServerResponse;
    ctx: Context;
    request: Request;
  }
  interface ExtendableContext extends BaseContext {
    app: Application;
    req: IncomingMessage;
    res: ServerResponse;
    request: Request;
    response: Response;
    originalUrl: string;
    cookies: Cookies;
    accept: Accepts;
    /** Set it to false to write to `res` yourself. */
    respond?: boolean | undefined;
  }
  type ParameterizedContext<
    StateT = DefaultState,
    ContextT = DefaultContext,
    BodyT = unknown,
  > = ExtendableContext & { state: StateT } & ContextT & { body: BodyT; response: { body: BodyT } };
  interface Context extends ParameterizedContext {}

  type Next = styles.Next;
  type LegacyNext = styles.LegacyNext;
  type Middleware<
    StateT = DefaultState,
    ContextT = DefaultContext,
    BodyT = any,
  > = styles.ModernMiddleware<ParameterizedContext<StateT, ContextT, BodyT>>;
  type LegacyMiddleware<
    StateT = DefaultState,
    ContextT = DefaultContext,
    BodyT = any,
  > = styles.LegacyMiddleware<ParameterizedContext<StateT, ContextT, BodyT>>;

  type HttpError = HttpErrors.HttpError;
  const HttpError: typeof HttpErrors.HttpError;
  const createHttpError: typeof HttpErrors;
  const isHttpError: typeof HttpErrors.isHttpError;
}

export = Application;
