import { hasListeners, type Route, type Router } from '../routers/hosts';
import { matchedAccessor } from '../routers/matched';
import { paramHandlerIn } from '../routers/params';
import { routerOf, watchRouter } from '../routers/watch';
import { assertFunction } from '../style/refusals';
import type { Host, Placement } from '../style/style';
import type { Runnable } from '../types';
import { adaptInsideDatadog } from './datadog';
import { dual, isDual, runnableBehind } from './dual';
import { Layer } from './layer';
import { adaptParam } from './params';

/** The name of what `routes()` gives from koa-router 7 on, and from @koa/router 15 on. */
const DISPATCH = /^(dispatch|bound )$/;

/** `ctx.matched`, which adapts the handlers of the routers that an app cannot see. */
export const matched = matchedAccessor(adaptRoute);

/** Prepares a middleware to be run, and with it the handlers of the router that it may stand for. */
export function adapt(fn: unknown, placement?: Placement): Runnable {
  const known = runnableBehind(fn);
  if (known) return known;
  assertFunction(fn);
  const router = routerOf(fn);
  if (!router) return new Layer(fn, placement);
  reachInto(router, fn);
  const isOwn = fn.length === 2 && DISPATCH.test(fn.name);
  return new Layer(fn, { ...placement, isChecked: () => isOwn && !hasListeners(router) });
}

/** Adapts the handlers that a router has now, and those that it gets later. */
export function reachInto(router: Router, routes: unknown): void {
  watchRouter(router, routes, adaptRoute);
}

/** Puts a function that takes either style of call in place of each handler. */
function adaptRoute({ stack, methods }: Route, host: Host, router?: Router): void {
  if (!Array.isArray(stack)) return; // koa-router 5.1 has composed its handlers out of reach.
  for (let index = 0; index < stack.length; index++) {
    const handler = stack[index]!;
    if (isDual(handler)) continue;
    const isFollowed = index < stack.length - 1 || methods?.length === 0;
    const runnable = adaptInsideDatadog(handler, (fn) => {
      const param = paramHandlerIn(fn, router?.params);
      return param ? adaptParam(param, host) : adapt(fn, { host, isFollowed });
    });
    stack[index] = dual(runnable, handler);
  }
}
