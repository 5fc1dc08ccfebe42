import { isRoute, type Route } from './hosts';
import { indexRouterOf } from './lookup/hidden';

const MATCHED = Symbol('matched');
/** The list whose `push` has been seen to. */
const HEARD = Symbol('heard');

/** The context that was last found to have no list. A router looks before it sets one. */
let justMissed: unknown;

interface Holder {
  [MATCHED]?: unknown;
  [HEARD]?: unknown;
  matched?: unknown;
  method?: string;
}

export interface Listener {
  /** A router is about to read the handlers of these routes. */
  beforeDispatch(routes: Route[]): void;
  /** Other code may be about to. */
  beforeLook(): void;
}

/**
 * `ctx.matched`, which tells of each dispatch, also by a router that the app cannot see: one inside a
 * mount, a composed stack or a function of its own. Every router sets it to the routes that it
 * matched, or pushes them onto it, just before it reads their handlers.
 */
export class MatchedAccessor {
  /** For the prototype of a context. As on stock Koa, a context that is given a list owns it. */
  readonly inherited: PropertyDescriptor;
  private readonly own: PropertyDescriptor;

  constructor(listener: Listener) {
    const own = (this.own = {
      configurable: true,
      enumerable: true,
      get(this: Holder): unknown {
        listener.beforeLook();
        const list = this[MATCHED];
        if (!list) miss(this);
        if (list !== this[HEARD] && Array.isArray(list)) hearPushes(list, listener, this);
        return list;
      },
      set,
    });
    function set(this: Holder, list: unknown): void {
      if (!Object.hasOwn(this, 'matched')) Object.defineProperty(this, 'matched', own);
      this[MATCHED] = list;
      const isByRouter = justMissed === this;
      justMissed = undefined;
      if (isByRouter && Array.isArray(list)) tellOf(list, listener, this);
    }
    this.inherited = {
      configurable: true,
      get(this: Holder): void {
        miss(this);
      },
      set,
    };
  }

  /** For the context of a stock Koa, or one made by hand. */
  addTo(ctx: Holder): void {
    if (MATCHED in ctx) return;
    ctx[MATCHED] = ctx.matched;
    Object.defineProperty(ctx, 'matched', this.own);
  }

  addToPrototype(prototype: object): void {
    Object.defineProperties(prototype, {
      matched: this.inherited,
      [MATCHED]: { value: undefined, writable: true },
    });
  }
}

function miss(ctx: Holder): void {
  justMissed = ctx;
}

function hearPushes(list: unknown[], listener: Listener, ctx: Holder): void {
  ctx[HEARD] = list;
  if (Object.hasOwn(list, 'push')) return;
  const push = (...routes: unknown[]): number => {
    if (routes.length === 0) return list.length;
    tellOf(routes, listener, ctx);
    return Array.prototype.push.apply(list, routes);
  };
  Reflect.defineProperty(list, 'push', { value: push, configurable: true, writable: true });
}

/** A router runs the routes of the request's method and those of `use`, if there is one of the first. */
function tellOf(list: unknown[], listener: Listener, ctx: Holder): void {
  const method = ctx.method?.toUpperCase() ?? '';
  const routes: Route[] = [];
  let isFound = false;
  for (const route of list) {
    if (!isRoute(route)) continue;
    indexRouterOf(route, ctx);
    const isOfMethod = route.methods!.includes(method);
    if (isOfMethod || route.methods!.length === 0) routes.push(route);
    isFound ||= isOfMethod;
  }
  if (isFound) listener.beforeDispatch(routes);
}
