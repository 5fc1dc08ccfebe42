import { callInEitherStyle, runnableBehind } from './dual';
import { isGenerator } from './generators';
import { Layer } from './layer';
import type { Host } from './style';
import type { Callable, Runnable } from './types';

/** What koa-router 5, koa-router 7 and @koa/router have in common. */
export interface Router {
  stack: Route[];
  params?: Record<string, unknown>;
  match(path: string, method: string): { pathAndMethod?: Route[] };
}

export interface Route {
  stack: Callable[];
  param(name: string, handler: Callable): unknown;
}

/** The middleware that a router builds around a `router.param()` handler. */
interface ParamWrapper extends Callable {
  param: string;
  _originalFn?: Callable;
}

// @koa/router runs a handler once a request, and knows it by identity.
const replacements = new WeakMap<Callable, Partial<Record<Host, Callable>>>();

export function isParamWrapper(fn: Callable): fn is ParamWrapper {
  return typeof (fn as Partial<ParamWrapper>).param === 'string';
}

/** Has the router build `wrapper` again, around a handler that takes either style of call. */
export function adaptParam(
  wrapper: ParamWrapper,
  route: Route,
  router: Router,
  host: Host,
): Callable {
  const handler = handlerIn(wrapper, route, router);
  if (!handler) return wrapper;

  const byHost = replacements.get(handler) ?? {};
  replacements.set(handler, byHost);
  const scratch: Route = Object.assign(Object.create(route) as Route, { stack: [() => {}] });
  scratch.param(wrapper.param, (byHost[host] ??= dualParamHandler(handler, host)));
  return scratch.stack.find(isParamWrapper) ?? wrapper;
}

function dualParamHandler(handler: Callable, host: Host): Callable {
  const behind = runnableBehind(handler);
  const { fn, placement } = behind instanceof Layer ? behind : { fn: handler, placement: {} };
  const layer = new Layer(fn, { ...placement, host, takesValue: true });

  return function (this: unknown, value: unknown, first: unknown, second: unknown) {
    function withValue(this: unknown, ...args: unknown[]): unknown {
      return fn.call(this, value, ...args);
    }
    const runnable: Runnable = { run: (ctx, proceed) => layer.run(ctx, proceed, withValue) };
    return callInEitherStyle(runnable, this, first, second);
  };
}

function handlerIn(wrapper: ParamWrapper, route: Route, router: Router): Callable | undefined {
  if (wrapper._originalFn) return wrapper._originalFn;
  const listed = router.params?.[wrapper.param];
  const namesakes = route.stack.filter((fn) => isParamWrapper(fn) && fn.param === wrapper.param);
  if (typeof listed === 'function' && namesakes.length === 1) return listed as Callable;
  return interceptHandler(wrapper);
}

/**
 * koa-router 5 and 7 list neither a nested router's handlers nor any but the last for a name. Those
 * live only in the wrapper's closure, and its first act is `fn.call(…)`. So `call` is replaced for
 * the length of that one statement, in which no other code can run.
 */
function interceptHandler(wrapper: ParamWrapper): Callable | undefined {
  if (!/\bfn\.call\(this, (?:this|ctx)\.params\[/.test(wrapper.toString())) return undefined;

  const { call } = Function.prototype;
  const ctx = { params: {} };
  let handler: Callable | undefined;
  function intercept(this: Callable): Iterable<never> {
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- the receiver is what we came for
    handler = this;
    return [].values();
  }
  if (!Reflect.set(Function.prototype, 'call', intercept)) return undefined;
  try {
    const result: unknown = Reflect.apply(wrapper, ctx, [ctx]);
    if (isGenerator(result)) result.next();
  } finally {
    Function.prototype.call = call;
  }
  return handler;
}
