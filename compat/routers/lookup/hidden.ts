import { indexClass, indexRouter } from '.';
import { hostOfRoute, isRouter, routerPrototypeOf, type Route } from '../hosts';

const seen = new WeakSet<object>();

/** Indexes the router of a route that has just matched, inside a mount or a composed stack. */
export function indexRouterOf(route: Route, ctx: object): void {
  if (seen.has(route)) return;
  seen.add(route);
  if (hostOfRoute(route) === 'koa') return awaitRouter(ctx);
  // koa-router 5 shows itself to nothing, so its class is indexed, once.
  if (seen.has(route.constructor)) return;
  seen.add(route.constructor);
  const prototype = routerPrototypeOf(route);
  if (prototype) indexClass(prototype);
}

/** The next thing that a later router does is to set `ctx.router`. */
function awaitRouter(ctx: { router?: unknown }): void {
  const own = Object.getOwnPropertyDescriptor(ctx, 'router');
  const earlier = ctx.router;
  Reflect.defineProperty(ctx, 'router', {
    configurable: true,
    get: () => earlier,
    set(router: unknown) {
      if (own) Object.defineProperty(ctx, 'router', own);
      else delete ctx.router;
      if (isRouter(router)) indexRouter(router);
      ctx.router = router;
    },
  });
}
