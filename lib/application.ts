/* eslint-disable @typescript-eslint/no-explicit-any, @typescript-eslint/no-empty-object-type --
   The public types must fit wherever @types/koa's do, and the empty ones are there to be extended. */
import type { Accepts } from 'accepts';
import type Cookies from 'cookies';
import type HttpErrors from 'http-errors';
import type Keygrip from 'keygrip';
import type { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import { debuglog, inspect } from 'node:util';
import * as behaviours from '../compat/behaviours';
import { compose } from '../compat/compose';
import { middlewareList, stackOf } from '../compat/stack';
import { assertFunction } from '../compat/style';
import { trace } from '../compat/trace';
import type * as styles from '../compat/types';
import context from './context';
import { contextFactory, type ContextFactory } from './create-context';
import { httpErrorExports } from './errors/http-errors';
import { logError } from './errors/log';
import { handleRequest, runnerOf } from './handle-request';
import { debug } from './libraries';
import request from './request';
import response from './response';
import { attachStorage } from './storage';
import type { ContextMembers, Inspectable } from './types/context';
import type * as internal from './types/internal';
import type { RequestAliases, RequestMembers } from './types/request';
import type { ResponseAliases, ResponseMembers } from './types/response';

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

  listen: Server['listen'];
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

const MIDDLEWARE = Symbol('middleware');
const FACTORY = Symbol('context factory');
type Self = Application & { [MIDDLEWARE]: Application['middleware']; [FACTORY]?: ContextFactory };

// A function, because Koa 1 code calls it without `new` and as `Koa.call(this)`.
function Application<StateT = Application.DefaultState, ContextT = Application.DefaultContext>(
  options?: Application.Options<ContextT>,
): Application<StateT, ContextT>;
function Application(this: unknown, given?: Application.Options): Application {
  if (!(this instanceof Application)) return new Application(given);
  const options = given || {};
  const app = this as Application;
  EventEmitter.call(app);

  Object.assign(app, { behaviours: behaviours.resolveBehaviours(options.compat) });
  app.env = options.env || process.env.NODE_ENV || 'development';
  app.proxy = options.proxy || false;
  app.proxyIpHeader = options.proxyIpHeader || 'X-Forwarded-For';
  app.maxIpsCount = options.maxIpsCount || 0;
  app.subdomainOffset = options.subdomainOffset || 2;
  if (options.keys) app.keys = options.keys;

  app.middleware = [];
  app.compose = options.compose || compose;
  app.context = Object.create(context);
  app.request = Object.create(request);
  app.response = Object.create(response);
  if (options.asyncLocalStorage) attachStorage(app, options.asyncLocalStorage);
  return app;
}

const members: Partial<Application> & ThisType<Self> & { [inspect.custom](): unknown } = {
  get middleware() {
    return this[MIDDLEWARE];
  },

  set middleware(list) {
    this[MIDDLEWARE] = Array.isArray(list) ? middlewareList(list, this) : list;
  },

  use(fn: unknown): any {
    assertFunction(fn);
    trace?.registered(fn);
    this.middleware.push(fn);
    log('use %s', (fn as { _name?: string })._name || fn.name || '-');
    return this;
  },

  listen(...args: any[]): Server {
    log('listen');
    return createServer(this.callback()).listen(...args);
  },

  callback() {
    const { middleware } = this;
    const run = this.compose === compose ? runnerOf(stackOf(middleware)) : this.compose(middleware);
    if (this.listenerCount('error') === 0) this.on('error', this.onerror);

    return (req, res) => {
      const ctx = this.createContext(req as IncomingMessage, res as ServerResponse);
      if (!this.ctxStorage) return this.handleRequest(ctx, run);
      return this.ctxStorage.run(ctx, () => this.handleRequest(ctx, run));
    };
  },

  createContext(req, res): any {
    let factory = this[FACTORY];
    if (!factory?.suits(this)) factory = this[FACTORY] = contextFactory(this);
    return factory.create(this, req, res as ServerResponse);
  },

  handleRequest(ctx, run) {
    return handleRequest(ctx as internal.Context, run);
  },

  get currentContext() {
    return this.ctxStorage?.getStore();
  },

  createAsyncCtxStorageMiddleware() {
    return async (ctx, next) => await (this.ctxStorage ? this.ctxStorage.run(ctx, next) : next());
  },

  onerror(error) {
    logError(this, error);
  },

  toJSON() {
    return { subdomainOffset: this.subdomainOffset, proxy: this.proxy, env: this.env };
  },

  inspect() {
    return this.toJSON();
  },

  [inspect.custom]() {
    return this.inspect();
  },
};

const nodeDebug = debuglog('koa:application');

/** Koa 1 and 2 log under `DEBUG`, and Koa 3 under `NODE_DEBUG`. */
function log(format: string, ...values: string[]): void {
  if (process.env.DEBUG) debug()(format, ...values);
  nodeDebug(format, ...values);
}

Object.setPrototypeOf(Application, EventEmitter);
Object.setPrototypeOf(Application.prototype, EventEmitter.prototype);
Object.defineProperties(Application.prototype, Object.getOwnPropertyDescriptors(members));
Object.defineProperties(Application, httpErrorExports);
Object.defineProperty(Application, 'default', {
  value: Application,
  writable: true,
  configurable: true,
});

// Node reads the names that `import { … }` may use from assignments of this form.
exports.HttpError = exports.createHttpError = exports.isHttpError = undefined;

export = Application;
