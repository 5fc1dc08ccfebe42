import { codedError } from '../errors';
import { isRouter, type Route, type Router } from '../routers/hosts';
import type { Callable } from '../types';
import { adapt, reachInto, standIns } from './adapt';
import { dual, isDual } from './dual';
import { layerOf } from './layer';

const mixedRouters = new WeakSet<Router>();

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
  replaceHandlers(router.stack);

  // A router matches each request before it reads a handler.
  override(router, 'match', (match: ReturnType<Router['match']>) => {
    replaceHandlers(match?.pathAndMethod ?? router.stack);
    return match;
  });
  for (const name of ['routes', 'middleware', 'allowedMethods']) {
    override(router, name, (middleware: Callable) => {
      const either = dual(adapt(middleware), middleware);
      // A router that nests this one reads this, and runs the routes itself, in its own style.
      const get = (): Router => {
        Object.defineProperty(either, 'router', { value: router, writable: true });
        replaceHandlers(router.stack, true);
        return router;
      };
      return 'router' in either ? Object.defineProperty(either, 'router', { get }) : either;
    });
  }
  return router;
}

/** For good, since the router may be run by a `routes()` that it gave earlier. */
function replaceHandlers(routes: Route[], isForAnyRouter = false): void {
  for (const route of routes) {
    standIns.prepare(route).forEach(({ fn, runnable, isNative }, at) => {
      const mayStay = isNative && layerOf(fn, runnable)?.takesStockCall;
      if (!isDual(fn) && (isForAnyRouter || !mayStay)) route.stack![at] = dual(runnable, fn);
    });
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
