import type { Host } from '../style/style';
import type { Callable } from '../types';
import { hostOfRouter, isRouter, type Route, type Router } from './hosts';
import { indexRouter } from './lookup';

/** Is told of a route before its handlers are read, perhaps many times. */
export type OnRoute = (route: Route, host: Host, router?: Router) => void;

const hosts = new WeakMap<Router, Host>();

/** The list that a watched router is about to give `ctx.matched`. */
let justSeen: unknown;

export function routerOf(middleware: Callable): Router | undefined {
  const { router } = middleware as { router?: unknown };
  return isRouter(router) ? router : undefined;
}

/** Tells of the routes that a router has now, and of those that it gets later. */
export function watchRouter(router: Router, routes: unknown, onRoute: OnRoute): void {
  const host = hosts.get(router) ?? hostOfRouter(routes);
  for (const route of router.stack) onRoute(route, host, router);
  if (hosts.has(router)) return;
  hosts.set(router, host);

  indexRouter(router);
  // A router matches each request before it reads a handler.
  override(router, 'match', (match: ReturnType<Router['match']>) => {
    for (const route of match?.pathAndMethod ?? router.stack) onRoute(route, host, router);
    justSeen = match?.path;
    return match;
  });
}

export function wasJustSeen(routes: unknown): boolean {
  return routes === justSeen;
}

/** Passes each result of a method of this one router through `then`. */
export function override<Result>(
  router: Router,
  name: string,
  then: (result: Result) => unknown,
): void {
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
