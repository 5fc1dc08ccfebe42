import { ALL_FUNCTIONS, functionCalledBy } from '../style/closures';
import type { Callable } from '../types';

/** A handler that was given to `router.param()`. */
export interface ParamHandler {
  name: string;
  handler: Callable;
  /** @koa/router 15 runs a handler once a request, however many routes match. */
  runsOnce: boolean;
}

/** The middleware that a router builds around such a handler, for each route. */
interface Wrapper extends Callable {
  param?: unknown;
  _originalFn?: Callable;
}

/** What the wrappers of koa-router 5 to @koa/router 14 do first, whatever a minifier calls things. */
const CALLS_HANDLER = /\.call\(this,\s*[\w$]+\.params\[/;

/** The handler in `fn`, if that is a router's wrapper. `listed` is the router's `params`. */
export function paramHandlerIn(
  fn: Wrapper,
  listed?: Record<string, unknown>,
): ParamHandler | undefined {
  const { param: name, _originalFn } = fn;
  if (typeof name !== 'string') return undefined;
  const handler = _originalFn ?? handlerIn(fn, listed?.[name]);
  return handler && { name, handler, runsOnce: Boolean(_originalFn) };
}

/**
 * The handler lives only in the wrapper's closure. The router's list is no more than a guess, since
 * a route may be shared with another router, and it lacks the handlers of a nested one.
 *
 * For those, `call` has to be watched on every function. Without that, an async handler in a nested
 * koa-router 5 could not run: its wrapper passes two arguments, and it takes three.
 */
function handlerIn(wrapper: Wrapper, guess: unknown): Callable | undefined {
  if (!CALLS_HANDLER.test(Function.prototype.toString.call(wrapper))) return undefined;
  return (
    (typeof guess === 'function' ? functionCalledBy(wrapper, [guess]) : undefined) ??
    functionCalledBy(wrapper, ALL_FUNCTIONS)
  );
}
