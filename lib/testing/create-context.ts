import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import Koa from '../application';
import type Application from '../types/application';
import { watchErrors } from './app-errors';
import { addMembers, define, ownAccessors } from './members';
import { createMessages } from './messages';
import { checkOptions, checkRecord, expected, hasMethod } from './options';
import { REQUEST_OPTIONS, toOutgoing, type RequestOptions } from './outgoing';

/** An application of this package or of stock Koa, whatever its type arguments. */
interface App extends EventEmitter {
  createContext(req: IncomingMessage, res: ServerResponse): object;
  onerror(error: Error): void;
}

export interface ContextOptions extends RequestOptions {
  /** Becomes `ctx.request.body`, as if a parser had run. */
  body?: unknown;
  /** Becomes `ctx.params`, as if a router had matched. */
  params?: object;
  /** Copied into `ctx.state`. */
  state?: object;
  /** More members for this context alone, such as `db` or `session`. */
  context?: object;
  /** Gives its keys, mode and extensions. Its middleware does not run. */
  app?: App;
}

export type TestContext = Application.Context;

export const CONTEXT_OPTIONS = [...REQUEST_OPTIONS, 'body', 'params', 'state', 'context', 'app'];

/** A context as a request starts, on Node's own request and response objects with no network. */
export function createContext(options: ContextOptions = {}): TestContext {
  checkOptions('createContext', options, CONTEXT_OPTIONS);
  const { app = new Koa(), body, params, state, context } = options;
  if (!hasMethod(app, 'createContext')) throw expected('The app option', 'a Koa application', app);
  checkRecord('params', params);
  checkRecord('state', state);
  checkRecord('context', context);

  const [req, res] = createMessages(toOutgoing(options));
  res.statusCode = 404;
  const ctx = app.createContext(req, res) as TestContext;
  [ctx, ctx.request, ctx.response].forEach(ownAccessors);
  // Its helpers, such as `assert.equal`, can then be stubbed for this context alone.
  const assert = Object.assign(ctx.assert.bind(ctx), ctx.assert);
  Object.defineProperty(ctx, 'assert', { value: assert, writable: true, configurable: true });

  watchErrors(app);
  // `app.callback()` does the same. With no listener, an error handler's `app.emit()` would throw.
  if (app.listenerCount('error') === 0) app.on('error', app.onerror);

  if (body !== undefined) define(ctx.request, 'body', body);
  if (params) {
    const copy = { ...params };
    define(ctx, 'params', copy);
    define(ctx.request, 'params', copy);
  }
  Object.assign(ctx.state, state);
  if (context) addMembers(ctx, context);
  return ctx;
}
