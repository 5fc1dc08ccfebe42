import { runnableBehind } from './dual';
import { isGenerator } from './generators';
import { Layer } from './layer';
import type { Host } from './style';
import type { Callable, Runnable } from './types';

/** What koa-router 5, koa-router 7 and @koa/router have in common. */
export interface Router {
  stack: Route[];
  params?: Record<string, unknown>;
  match(path: string, method: string): { pathAndMethod?: Route[] } | undefined;
}

export interface Route {
  stack?: Callable[];
}

/** The middleware that a router builds, for each route, around a `router.param()` handler. */
interface ParamWrapper extends Callable {
  param: string;
  _originalFn?: Callable;
}

interface RouterContext {
  params: Record<string, unknown>;
  /** @koa/router's record of the param handlers that have run in this request. */
  _matchedParams?: WeakMap<Callable, boolean>;
}

/** All routes share a handler's layer, so that its style is learnt once. */
const layers = new WeakMap<Callable, Partial<Record<Host, Layer>>>();

/** If `fn` is a router's wrapper of a param handler, gives what runs that handler in its own style. */
export function adaptParam(
  fn: Callable,
  stack: Callable[],
  router: Router,
  host: Host,
): Runnable | undefined {
  if (!isParamWrapper(fn)) return undefined;
  const handler = handlerIn(fn, stack, router);
  if (!handler) return undefined;
  const layer = layerFor(handler, host);

  return {
    run(ctx: RouterContext, proceed): Promise<unknown> {
      if (fn._originalFn) {
        // @koa/router runs a handler once a request, however many routes match.
        if (ctx._matchedParams?.has(handler)) return proceed();
        (ctx._matchedParams ??= new WeakMap()).set(handler, true);
      }
      return layer.run(ctx, proceed, layer.fn.bind(ctx, ctx.params[fn.param]));
    },
  };
}

function isParamWrapper(fn: Callable): fn is ParamWrapper {
  return typeof (fn as Partial<ParamWrapper>).param === 'string';
}

function layerFor(handler: Callable, host: Host): Layer {
  const byHost = layers.get(handler) ?? {};
  layers.set(handler, byHost);
  // legacy() and modern() have made a layer already, but one that knows nothing of the value.
  const behind = runnableBehind(handler);
  const { fn, placement } = behind instanceof Layer ? behind : { fn: handler, placement: {} };
  return (byHost[host] ??= new Layer(fn, { ...placement, host, takesValue: true }));
}

function handlerIn(wrapper: ParamWrapper, stack: Callable[], router: Router): Callable | undefined {
  if (wrapper._originalFn) return wrapper._originalFn;
  const listed = router.params?.[wrapper.param];
  const namesakes = stack.filter((fn) => isParamWrapper(fn) && fn.param === wrapper.param);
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
