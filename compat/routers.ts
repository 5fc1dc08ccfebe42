import { dual, isDual, runnableBehind } from './dual';
import { codedError } from './errors';
import { isGeneratorFunction } from './generators';
import { Layer } from './layer';
import { adaptParam, isParamWrapper, type Route, type Router } from './router-params';
import { assertFunction, type Host, type Placement } from './style';
import type { Callable, Runnable } from './types';

/** The routers whose handlers we adapt, and how each calls them. */
const hosts = new WeakMap<Router, Host>();
const adapted = new WeakSet<Callable>();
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
  const isNew = !hosts.has(router);
  const host = hosts.get(router) ?? (isGeneratorFunction(routes) ? 'koa-router 5' : 'koa');
  hosts.set(router, host);

  // A router matches each request before it reads a handler, which covers routes added later.
  if (isNew) {
    override(router, 'match', (match: ReturnType<Router['match']>) => {
      for (const route of match.pathAndMethod ?? router.stack) adaptRoute(route, router, host);
      return match;
    });
  }
  for (const route of router.stack) adaptRoute(route, router, host);
}

function adaptRoute(route: Route, router: Router, host: Host): void {
  const { stack } = route;
  for (let index = 0; index < stack.length; index++) {
    const handler = stack[index]!;
    if (adapted.has(handler)) continue;
    let replacement = handler;
    if (isParamWrapper(handler)) replacement = adaptParam(handler, route, router, host);
    else if (!isDual(handler)) replacement = dual(adapt(handler, { host }), handler);
    adapted.add((stack[index] = replacement));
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
