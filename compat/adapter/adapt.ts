import { hasListeners, hostOfRouter, routerOf, type Route, type Router } from '../routers/hosts';
import { indexRouter } from '../routers/lookup';
import { MatchedAccessor } from '../routers/matched';
import { paramHandlerIn } from '../routers/params';
import { assertFunction } from '../style/refusals';
import type { Host, Placement } from '../style/style';
import type { Callable, Runnable } from '../types';
import { adaptInsideDatadog } from './datadog';
import { isDual, runnableBehind } from './dual';
import { Layer } from './layer';
import { adaptParam } from './params';
import { StandIns } from './stand-ins';

/** The name of what `routes()` gives from koa-router 7 on, and from @koa/router 15 on. */
const DISPATCH = /^(dispatch|bound )$/;

export const standIns = new StandIns(adaptHandler);
export const matched = new MatchedAccessor(standIns);

/** Prepares a middleware to be run, and with it the handlers of the router that it may stand for. */
export function adapt(fn: unknown, placement?: Placement): Runnable {
  const known = runnableBehind(fn);
  if (known) return known;
  assertFunction(fn);
  if (isDual(fn)) return new Layer(fn, { declared: 'modern' }); // From another copy of koexist.
  const router = routerOf(fn);
  if (!router) return new Layer(fn, placement);

  reachInto(router, fn);
  const isOwn = fn.length === 2 && DISPATCH.test(fn.name);
  const layer = new Layer(fn, { ...placement, isChecked: () => isOwn && !hasListeners(router) });
  return {
    run(ctx, proceed): Promise<unknown> {
      matched.addTo(Object(ctx));
      return layer.run(ctx, proceed);
    },
  };
}

/** Prepares the handlers that a router has now. Later ones are prepared by their first request. */
export function reachInto(router: Router, routes: unknown): void {
  const host = hostOfRouter(router, routes);
  for (const route of router.stack) standIns.prepare(route, host, router);
  indexRouter(router);
}

function adaptHandler(route: Route, index: number, host: Host, router?: Router): Runnable {
  const { stack, methods } = route as Required<Route>;
  const isFollowed = index < stack.length - 1 || methods?.length === 0;
  return adaptInsideDatadog(stack[index], (fn: Callable) => {
    const param = isDual(fn) ? undefined : paramHandlerIn(fn, router?.params);
    return param ? adaptParam(param, host) : adapt(fn, { host, isFollowed });
  });
}
