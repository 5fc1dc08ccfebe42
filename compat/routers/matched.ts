import { hostOfRoute, isRoute } from './hosts';
import { indexRouterOf } from './lookup/hidden';
import { wasJustSeen, type OnRoute } from './watch';

const MATCHED = Symbol('matched');
/** The list whose `push` has been seen to. */
const HEARD = Symbol('heard');

interface Holder {
  [MATCHED]?: unknown;
  [HEARD]?: unknown;
  method?: string;
}

/**
 * `ctx.matched`, which finds the routers that an app cannot see: those inside a mount, a composed
 * stack or a function of its own. Every router sets it to the routes that it matched, or pushes
 * them onto it, before it reads their handlers.
 */
export const matchedAccessor = (onRoute: OnRoute): PropertyDescriptor => ({
  configurable: true,

  get(this: Holder): unknown {
    const list = this[MATCHED];
    if (list === this[HEARD] || !Array.isArray(list)) return list;
    this[HEARD] = list;
    if (!Object.hasOwn(list, 'push')) {
      const push = (...routes: unknown[]): number => {
        if (routes.length === 0) return list.length;
        tellOf(routes, onRoute, this);
        return Array.prototype.push.apply(list, routes);
      };
      Reflect.defineProperty(list, 'push', { value: push, configurable: true, writable: true });
    }
    return list;
  },

  set(this: Holder, list: unknown): void {
    this[MATCHED] = list;
    if (Array.isArray(list) && !wasJustSeen(list)) tellOf(list, onRoute, this);
  },
});

/** A handler that no style fits fails only the requests that would run it. */
function tellOf(routes: unknown[], onRoute: OnRoute, ctx: Holder): void {
  const { method = '' } = ctx;
  for (const route of routes) {
    if (!isRoute(route)) continue;
    indexRouterOf(route, ctx);
    const { methods } = route;
    const mayRun = methods!.length === 0 || methods!.includes(method.toUpperCase());
    if (mayRun) onRoute(route, hostOfRoute(route));
  }
}
