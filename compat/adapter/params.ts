import type { ParamHandler } from '../routers/params';
import type { Host } from '../style/style';
import type { Callable, Runnable } from '../types';
import { runnableBehind } from './dual';
import { Layer } from './layer';

interface RouterContext {
  params: Record<string, unknown>;
  /** @koa/router's record of the param handlers that have run in this request. */
  _matchedParams?: WeakMap<Callable, boolean>;
}

/** All routes share a handler's layer, so that its style is learnt once. */
const layers = new WeakMap<Callable, Partial<Record<Host, Layer>>>();

/** Runs a param handler in its own style, in place of the router's wrapper. */
export function adaptParam({ name, handler, runsOnce }: ParamHandler, host: Host): Runnable {
  const layer = layerFor(handler, host);
  return {
    run(ctx: RouterContext, proceed): Promise<unknown> {
      if (runsOnce) {
        if (ctx._matchedParams?.has(handler)) return proceed();
        (ctx._matchedParams ??= new WeakMap()).set(handler, true);
      }
      const value = ctx.params[name];
      return layer.run(ctx, proceed, function (this: unknown, ...args) {
        return layer.fn.call(this, value, ...args);
      });
    },
  };
}

function layerFor(handler: Callable, host: Host): Layer {
  const byHost = layers.get(handler) ?? {};
  layers.set(handler, byHost);
  // legacy() and modern() have made a layer already, but one that knows nothing of the value.
  const behind = runnableBehind(handler);
  const { fn, placement } = behind instanceof Layer ? behind : { fn: handler, placement: {} };
  return (byHost[host] ??= new Layer(fn, { ...placement, host, takesValue: true }));
}
