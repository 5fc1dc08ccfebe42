import { inspect } from 'node:util';
import type { Route } from '../hosts';

// Notices a change to a router's routes as it is made, since to look for one would cost each request
// as much as the index saves. A watched property is an accessor until it is next set.

/** A list up to this long is left plain. To compare it is quicker than to call an item's getter. */
const LONGEST_PLAIN = 128;
const REGEXP = Symbol('regexp');

type Watched = Route & { [REGEXP]?: RegExp };

/** The watches on each route. Nested routers share routes. */
const watches = new WeakMap<Route, Set<Watch>>();

export class Watch {
  private hasEnded = false;
  private wasRead = false;

  private constructor(
    private readonly stack: Route[],
    /** The routes as they were at the start. */
    readonly routes: Route[],
  ) {}

  /** Nothing for a list that is sealed, or that someone else watches. */
  static start(stack: Route[]): Watch | undefined {
    const routes = [...stack];
    if (!routes.every((_route, at) => isPlain(stack, at))) return undefined;

    const watch = new Watch(stack, routes);
    for (const route of routes) watchesOn(route)?.add(watch);
    if (routes.length > LONGEST_PLAIN) watch.interceptItems();
    return watch;
  }

  /** Whether a change to how this route matches would be noticed. */
  covers(route: Route): boolean {
    return watches.has(route);
  }

  /** Whether this is still the same list of the same routes. */
  holds(stack: Route[]): boolean {
    const { routes } = this;
    if (this.hasEnded || stack !== this.stack || stack.length !== routes.length) return false;
    if (routes.length <= LONGEST_PLAIN) return hasSameItems(stack, routes);
    // A list that was cut short and filled again has lost its last accessor.
    this.wasRead = false;
    return stack[routes.length - 1] !== undefined && this.wasRead;
  }

  /** Makes the list plain again. */
  end(): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    const { stack, routes } = this;
    Reflect.deleteProperty(stack, inspect.custom);
    routes.forEach((route, at) => {
      watches.get(route)?.delete(this);
      if (Object.getOwnPropertyDescriptor(stack, at)?.get) setPlainly(stack, at, route);
    });
  }

  private interceptItems(): void {
    const { stack, routes } = this;
    routes.forEach((route, at) => {
      Object.defineProperty(stack, at, {
        get: () => {
          this.wasRead = true;
          return route;
        },
        set: (value: Route) => {
          this.end();
          setPlainly(stack, at, value);
        },
      });
    });
    Reflect.defineProperty(stack, inspect.custom, { value: () => [...stack], configurable: true });
  }
}

function hasSameItems(stack: Route[], routes: Route[]): boolean {
  for (let at = 0; at < routes.length; at++) if (stack[at] !== routes[at]) return false;
  return true;
}

/** Ends them when the route is given another `regexp` or `match`. Nothing if it cannot be watched. */
function watchesOn(route: Route): Set<Watch> | undefined {
  if (watches.has(route)) return watches.get(route);
  if (!Object.isExtensible(route) || !isPlain(route, 'regexp') || Object.hasOwn(route, 'match')) {
    return undefined;
  }
  const { regexp } = route;
  // It is a route's last property. To change it where it is would make V8 slow to read the others.
  delete route.regexp;
  Object.defineProperties(route, {
    ...INTERCEPTED,
    [REGEXP]: { value: regexp, configurable: true },
  });
  return watches.set(route, new Set()).get(route);
}

/** All routes share these functions, and so keep one shape. */
const INTERCEPTED: PropertyDescriptorMap & ThisType<Watched> = {
  regexp: {
    configurable: true,
    enumerable: true,
    get() {
      return this[REGEXP];
    },
    set(regexp: unknown) {
      release(this);
      setPlainly(this, 'regexp', regexp);
    },
  },
  match: {
    configurable: true,
    get() {
      return (Object.getPrototypeOf(this) as Route).match;
    },
    set(match: unknown) {
      release(this);
      setPlainly(this, 'match', match);
    },
  },
};

function release(route: Watched): void {
  if (!Object.hasOwn(route, REGEXP)) return;
  for (const watch of watches.get(route) ?? []) watch.end();
  watches.delete(route);
  setPlainly(route, 'regexp', route[REGEXP]);
  delete route.match;
  delete route[REGEXP];
}

function isPlain(holder: object, key: PropertyKey): boolean {
  const { writable, configurable } = Object.getOwnPropertyDescriptor(holder, key) ?? {};
  return Boolean(writable && configurable);
}

function setPlainly(holder: object, key: PropertyKey, value: unknown): void {
  const descriptor = { value, writable: true, enumerable: true, configurable: true };
  Object.defineProperty(holder, key, descriptor);
}
