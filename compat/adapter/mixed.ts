import { codedError } from '../errors';
import { isRouter, type Router } from '../routers/hosts';
import { override } from '../routers/watch';
import type { Callable } from '../types';
import { adapt, reachInto } from './adapt';
import { dual } from './dual';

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

  for (const name of ['routes', 'middleware', 'allowedMethods']) {
    override(router, name, (middleware: Callable) => dual(adapt(middleware), middleware));
  }
  return router;
}
