import { adaptInsideDatadog } from './datadog';
import { dual, isDual, runnableBehind } from './dual';
import { codedError } from '../errors';
import { hostOfRouter, isRouter, type Route, type Router } from '../routers/hosts';
import { Layer } from './layer';
import { assertFunction } from '../style/refusals';
import { adaptParam } from '../routers/params';
import type { Host, Placement } from '../style/style';
import type { Callable, Runnable } from '../types';

const reachedRouters = new WeakMap<Router, Host>();
const mixedRouters = new WeakSet<Router>();

/** The list that a router is about to give `ctx.matched`, if its routes have just been adapted. */
let justAdapted: unknown;

/** Prepares a middleware to be run, and with it the handlers of the router that it may stand for. */
export function adapt(fn: unknown, placement?: Placement): Runnable {
  const known = runnableBehind(fn);
  if (known) return known;
  assertFunction(fn);
  const router = routerOf(fn);
  if (router) reachInto(router, fn);
  return new Layer(fn, placement);
}

export function routerOf(middleware: Callable): Router | undefined {
  const { router } = middleware as { router?: unknown };
  return isRouter(router) ? router : undefined;
}

/**
 * Lets a router take handlers of any style on stock Koa. Its `routes()` and `allowedMethods()` then
 * suit a container of either era.
 */
export function mixed<T extends { routes(): unknown }>(router: T): T {
  if (!isRouter(router) || typeof router.routes !== 'function') {
    const isRoutes = isRouter((router as { router?: unknown } | undefined)?.router);
    throw codedError(
      'KOEXIST_NOT_A_ROUTER',
      'mixed() takes a router from koa-router 5 or later, or from @koa/router.\n' +
        (isRoutes ? 'Use mixed(router).routes().' : 'Wrap other handlers in legacy() or modern().'),
    );
  }
  if (mixedRouters.has(router)) return router;
  mixedRouters.add(router);
  reachInto(router, router.routes());

  for (const name of ['routes', 'middleware', 'allowedMethods']) {
    override(router, name, (middleware: Callable) => dual(adapt(middleware), middleware));
  }
  return router;
}

/** Adapts the handlers that a router has now, and those that it gets later. */
export function reachInto(router: Router, routes: unknown): void {
  const host = reachedRouters.get(router) ?? hostOfRouter(routes);
  for (const route of router.stack) adaptRoute(route, host, router);
  if (reachedRouters.has(router)) return;
  reachedRouters.set(router, host);

  // A router matches each request before it reads a handler.
  override(router, 'match', (match: ReturnType<Router['match']>) => {
    for (const route of match?.pathAndMethod ?? router.stack) adaptRoute(route, host, router);
    justAdapted = match?.path;
    return match;
  });
}

export function wasJustAdapted(routes: unknown): boolean {
  return routes === justAdapted;
}

/** Puts a function that takes either style of call in place of each handler. */
export function adaptRoute({ stack, methods }: Route, host: Host, router?: Router): void {
  if (!Array.isArray(stack)) return; // koa-router 5.1 has composed its handlers out of reach.
  for (let index = 0; index < stack.length; index++) {
    const handler = stack[index]!;
    if (isDual(handler)) continue;
    const isFollowed = index < stack.length - 1 || methods?.length === 0;
    const runnable = adaptInsideDatadog(
      handler,
      (fn) => adaptParam(fn, host, router?.params) ?? adapt(fn, { host, isFollowed }),
    );
    stack[index] = dual(runnable, handler);
  }
}

/** Passes each result of a method of this one router through `then`. */
function override<Result>(router: Router, name: string, then: (result: Result) => unknown): void {
  const method: unknown = Reflect.get(router, name);
  if (typeof method !== 'function') return;
  Object.defineProperty(router, name, {
    configurable: true,
    writable: true,
    value(this: Router, ...args: unknown[]): unknown {
      return then(method.apply(this, args) as Result);
    },
  });
}
