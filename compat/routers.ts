import { dual, isDual, runnableBehind } from './dual';
import { codedError } from './errors';
import { isGeneratorFunction } from './generators';
import { Layer } from './layer';
import { adaptParam, type Route, type Router } from './router-params';
import { assertFunction, type Host, type Placement } from './style';
import type { Callable, Runnable } from './types';

const reachedRouters = new WeakSet<Router>();
const mixedRouters = new WeakSet<Router>();

/** Prepares a middleware to be run, and with it the handlers of the router that it may stand for. */
export function adapt(fn: unknown, placement?: Placement): Runnable {
  const known = runnableBehind(fn);
  if (known) return known;
  assertFunction(fn);
  const { router } = fn as { router?: unknown };
  if (isRouter(router)) reachInto(router, fn);
  return new Layer(fn, placement);
}

/**
 * Lets a router take handlers of any style where the app cannot see it: behind koa-mount or
 * koa-compose, or on stock Koa. Its `routes()` and `allowedMethods()` then suit any container.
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

function isRouter(value: unknown): value is Router {
  const router = value as Router | undefined;
  return Array.isArray(router?.stack) && typeof router.match === 'function';
}

function reachInto(router: Router, routes: unknown): void {
  const host = hostOf(routes);
  const adaptRoutes = (list: Route[]): void => {
    for (const route of list) adaptRoute(route, router, host);
  };
  adaptRoutes(router.stack);
  if (reachedRouters.has(router)) return;
  reachedRouters.add(router);

  // A router matches each request before it reads a handler, which covers routes added later.
  override(router, 'match', (match: ReturnType<Router['match']>) => {
    adaptRoutes(match?.pathAndMethod ?? router.stack);
    return match;
  });
}

/** How a router would call a function that is no generator, going by its `routes()`. */
function hostOf(routes: unknown): Host {
  if (!isGeneratorFunction(routes)) return 'koa';
  // Up to 5.4.1 such a function is given a downstream that has not started, as in `experimental`.
  return String(routes).includes('Promise.resolve(') ? 'experimental' : 'koa-router 5';
}

function adaptRoute({ stack }: Route, router: Router, host: Host): void {
  if (!Array.isArray(stack)) return; // koa-router 5.1 has composed its handlers out of reach.
  for (let index = 0; index < stack.length; index++) {
    const handler = stack[index]!;
    if (isDual(handler)) continue;
    const runnable = adaptParam(handler, stack, router, host) ?? adapt(handler, { host });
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
