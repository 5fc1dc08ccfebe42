import { isGeneratorFunction } from '../style/generators';
import type { Host } from '../style/style';
import type { Callable } from '../types';

/** What koa-router 5, koa-router 7 and @koa/router have in common. */
export interface Router {
  stack: Route[];
  params?: Record<string, unknown>;
  routes?: unknown;
  _events?: { _handlers?: Map<unknown, unknown> };
  match(path: string, method: string): { path?: Route[]; pathAndMethod?: Route[] } | undefined;
}

/** What they call a layer. */
export interface Route {
  stack?: Callable[];
  methods?: string[];
  regexp?: RegExp;
  match?(path: string): boolean;
  param?(name: string, handler: Callable): unknown;
  captures?: Callable;
}

/** By router, and by the prototype of a route. */
const hosts = new WeakMap<object, Host>();

export function isRouter(value: unknown): value is Router {
  const router = value as Router | undefined;
  return Array.isArray(router?.stack) && typeof router.match === 'function';
}

export function routerOf(middleware: Callable): Router | undefined {
  const { router } = middleware as { router?: unknown };
  return isRouter(router) ? router : undefined;
}

/** @koa/router 15 can have handlers for events, such as `not-found`, that are on no route. */
export function hasListeners({ _events: events }: Router): boolean {
  return events !== undefined && events._handlers?.size !== 0;
}

export function isRoute(value: unknown): value is Route {
  const route = value as Route | undefined;
  return (
    Array.isArray(route?.stack) && Array.isArray(route.methods) && typeof route.param === 'function'
  );
}

/** How a router would call a function that is no generator, going by its `routes()`. */
export function hostOfRouter(router: Router, routes: unknown): Host {
  if (!hosts.has(router)) {
    hosts.set(router, isGeneratorFunction(routes) ? hostOfVersion5(routes) : 'koa');
  }
  return hosts.get(router)!;
}

/** The same, for a route whose router is out of sight. */
export function hostOfRoute(route: Route): Host {
  const prototype = Object.getPrototypeOf(route) as Route;
  if (!hosts.has(prototype)) hosts.set(prototype, hostOfClass(route));
  return hosts.get(prototype)!;
}

function hostOfClass(route: Route): Host {
  // The era shows in the wrapper that it makes for a param handler, here on a scrap of a route.
  const scrap = Object.assign(Object.create(route) as Route, {
    stack: [(): void => {}],
    paramNames: [{ name: 'id' }],
  });
  scrap.param!('id', () => {});
  if (!isGeneratorFunction(scrap.stack[0])) return 'koa';

  // 5.4.1 and 5.4.2 have the same routes, so the router is asked where it can be found.
  const routes = routerPrototypeOf(route)?.routes;
  if (typeof routes === 'function') return hostOfVersion5(routes);
  return String(route.captures).includes('ignoreCaptures') ? 'koa-router 5' : 'experimental';
}

/** That of the class whose module loaded the route's. Nothing under Jest, or in a bundle. */
export function routerPrototypeOf(route: Route): Router | undefined {
  const parent = Object.values(require.cache ?? {}).find((loaded) =>
    loaded?.children?.some((child) => child.exports === route.constructor),
  );
  return parent?.exports?.prototype as Router | undefined;
}

/** Up to 5.4.1 such a function is given a downstream that has not started, as in `experimental`. */
function hostOfVersion5(routes: unknown): Host {
  return String(routes).includes('Promise.resolve(') ? 'experimental' : 'koa-router 5';
}
