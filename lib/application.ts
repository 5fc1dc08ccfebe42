import type { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { debuglog, inspect } from 'node:util';
import createDebug from 'debug';
import { getAheadOfAgents, isHooked } from '../compat/adapter/agents';
import { compose } from '../compat/adapter/compose';
import { MiddlewareList } from '../compat/adapter/middleware-list';
import { originalOf, Stack } from '../compat/adapter/stack';
import { resolveBehaviours, type Behaviours } from '../compat/behaviours';
import { trace } from '../compat/trace';
import type { Callable } from '../compat/types';
import { callable } from './callable';
import context from './context';
import { contextFactory, type ContextFactory } from './create-context';
import { httpErrorExports } from './errors/http-errors';
import { logError } from './errors/log';
import { handleRequest, runnerOf, type Runner } from './handle-request';
import request from './request';
import response from './response';
import { attachStorage } from './storage';
import type Koa from './types/application';
import type { Context } from './types/internal';

const MIDDLEWARE = Symbol('middleware');
const FACTORY = Symbol('context factory');

/** Its members are described in ./types/application.ts. Sentry finds it by this name and file. */
class Application extends EventEmitter {
  declare behaviours: Behaviours;
  declare env: string;
  declare keys: Koa['keys'];
  declare proxy: boolean;
  declare proxyIpHeader: string;
  declare maxIpsCount: number;
  declare subdomainOffset: number;
  declare silent: boolean;
  declare experimental?: boolean;
  declare compose: Koa.Compose;
  declare context: Koa['context'];
  declare request: Koa.BaseRequest;
  declare response: Koa.BaseResponse;
  declare ctxStorage: AsyncLocalStorage<object> | undefined;
  declare private [MIDDLEWARE]: MiddlewareList | Callable[];
  declare private [FACTORY]?: ContextFactory;

  constructor(options?: Koa.Options) {
    super();
    setUp(this, options);
  }

  get middleware(): Callable[] {
    const list = this[MIDDLEWARE];
    return list instanceof MiddlewareList ? list.view() : list;
  }

  set middleware(list: Callable[]) {
    this[MIDDLEWARE] = Array.isArray(list) ? new MiddlewareList(list, this) : list;
  }

  use(fn: Callable & { _name?: string }): this {
    trace?.registered(originalOf(fn));
    this.middleware.push(originalOf(fn));
    log('use %s', fn._name || fn.name || '-');
    return this;
  }

  listen(...args: Parameters<Server['listen']>): Server {
    log('listen');
    return createServer(this.callback()).listen(...args);
  }

  callback(): (req: IncomingMessage, res: ServerResponse) => Promise<void> {
    const { middleware, [MIDDLEWARE]: list } = this;
    const run =
      this.compose === compose
        ? runnerOf(Stack.of(middleware))
        : this.compose(list instanceof MiddlewareList ? list.forCompose(middleware) : middleware);
    if (this.listenerCount('error') === 0) this.on('error', this.onerror);

    return (req, res) => {
      const ctx = this.createContext(req, res);
      if (!this.ctxStorage) return this.handleRequest(ctx, run);
      return this.ctxStorage.run(ctx, () => this.handleRequest(ctx, run));
    };
  }

  createContext(req: IncomingMessage, res: ServerResponse): Context {
    let factory = this[FACTORY];
    if (!factory?.suits(this)) factory = this[FACTORY] = contextFactory(this);
    return factory.create(this as unknown as Koa, req, res);
  }

  handleRequest(ctx: Context, run: Runner): Promise<void> {
    return handleRequest(ctx, run);
  }

  get currentContext(): object | undefined {
    return this.ctxStorage?.getStore();
  }

  createAsyncCtxStorageMiddleware(): Koa.Middleware {
    return async (ctx, next) => await (this.ctxStorage ? this.ctxStorage.run(ctx, next) : next());
  }

  onerror(error: Error): void {
    logError(this, error);
  }

  toJSON(): object {
    return { subdomainOffset: this.subdomainOffset, proxy: this.proxy, env: this.env };
  }

  inspect(): object {
    return this.toJSON();
  }

  [inspect.custom](): object {
    return this.inspect();
  }
}

/** The constructor's work, which `Koa.call(this)` needs too. */
function setUp(app: Application, given?: Koa.Options): void {
  const options = given || {};
  app.behaviours = resolveBehaviours(options.compat);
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
  if (isHooked(Application.prototype)) getAheadOfAgents(Application.prototype);
}

const debug = createDebug('koa:application');
const nodeDebug = debuglog('koa:application');

/** Koa 1 and 2 log under `DEBUG`, and Koa 3 under `NODE_DEBUG`. */
function log(format: string, ...values: string[]): void {
  debug(format, ...values);
  nodeDebug(format, ...values);
}

getAheadOfAgents(Application.prototype);
Object.defineProperties(Application, httpErrorExports);

// Node reads the names that `import { … }` may use from assignments of this form.
exports.HttpError = exports.createHttpError = exports.isHttpError = undefined;

export = callable(Application, setUp) as unknown as typeof Koa;
