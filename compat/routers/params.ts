import { inspect } from 'node:util';
import { runnableBehind } from '../adapter/dual';
import { isGenerator } from '../style/generators';
import { Layer } from '../adapter/layer';
import type { Host } from '../style/style';
import type { Callable, Runnable } from '../types';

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

/** What the wrappers of koa-router 5 to @koa/router 14 do first, whatever a minifier calls things. */
const CALLS_HANDLER = /\.call\(this,\s*[\w$]+\.params\[/;

/** All routes share a handler's layer, so that its style is learnt once. */
const layers = new WeakMap<Callable, Partial<Record<Host, Layer>>>();

/**
 * If `fn` is a router's wrapper of a param handler, gives what runs that handler in its own style.
 * `listed` is the router's `params`, where the router is known.
 */
export function adaptParam(
  fn: Callable,
  host: Host,
  listed?: Record<string, unknown>,
): Runnable | undefined {
  if (!isParamWrapper(fn)) return undefined;
  const handler = fn._originalFn ?? handlerIn(fn, listed?.[fn.param]);
  if (!handler) return undefined;
  const layer = layerFor(handler, host);

  return {
    run(ctx: RouterContext, proceed): Promise<unknown> {
      if (fn._originalFn) {
        // @koa/router runs a handler once a request, however many routes match.
        if (ctx._matchedParams?.has(handler)) return proceed();
        (ctx._matchedParams ??= new WeakMap()).set(handler, true);
      }
      const value = ctx.params[fn.param];
      return layer.run(ctx, proceed, function (this: unknown, first, second) {
        return layer.fn.call(this, value, first, second);
      });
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

/**
 * The handler lives only in the wrapper's closure. The router's list is no more than a guess, since
 * a route may be shared with another router, and it lacks the handlers of a nested one.
 *
 * For those, `call` has to be watched on every function. Without that, an async handler in a nested
 * koa-router 5 could not run: its wrapper passes two arguments, and it takes three. Under Jest,
 * mocks come from the realm of Node's own functions.
 */
function handlerIn(wrapper: ParamWrapper, guess: unknown): Callable | undefined {
  if (!CALLS_HANDLER.test(Function.prototype.toString.call(wrapper))) return undefined;
  return (
    (typeof guess === 'function' ? calleeOf(wrapper, [guess]) : undefined) ??
    calleeOf(wrapper, [...new Set([Function.prototype, Object.getPrototypeOf(inspect)])])
  );
}

/**
 * Runs the wrapper as far as `handler.call(this, ctx.params[…]`, and sees whose `call` it reads
 * among the heirs of `holders`. Reading `params` ends it, so no other code runs.
 */
function calleeOf(wrapper: Callable, holders: object[]): Callable | undefined {
  const { call } = Function.prototype;
  let reader: Callable | undefined;
  let callee: Callable | undefined;
  const spy: PropertyDescriptor = {
    configurable: true,
    get(this: Callable): unknown {
      // eslint-disable-next-line @typescript-eslint/no-this-alias -- the receiver is what we came for
      reader = this;
      return call;
    },
  };
  const ctx = {
    get params(): never {
      callee = reader;
      throw ctx;
    },
  };

  const originals = holders.map((holder) => Object.getOwnPropertyDescriptor(holder, 'call'));
  for (const holder of holders) Reflect.defineProperty(holder, 'call', spy);
  try {
    const result: unknown = Reflect.apply(wrapper, ctx, [ctx]);
    if (isGenerator(result)) result.next();
  } catch {
    // That is `params`.
  } finally {
    holders.forEach((holder, index) => {
      const original = originals[index];
      if (original) Reflect.defineProperty(holder, 'call', original);
      else Reflect.deleteProperty(holder, 'call');
    });
  }
  return callee;
}
