import { inspect } from 'node:util';
import type { Route } from '../hosts';

// Notices a change to a router's routes as it is made, since to look for one would cost each request
// as much as the index saves. A watched property is an accessor until it is next set.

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
    routes.forEach((route, at) => {
      watchesOn(route)?.add(watch);
      Object.defineProperty(stack, at, {
        get() {
          watch.wasRead = true;
          return route;
        },
        set(value: Route) {
          watch.end();
          setPlainly(this as Route[], at, value);
        },
      });
    });
    Reflect.defineProperty(stack, inspect.custom, { value: () => [...stack], configurable: true });
    return watch;
  }

  /** Whether a change to how this route matches would be noticed. */
  covers(route: Route): boolean {
    return watches.has(route);
  }

  /** Whether this is still the same list of the same routes. */
  holds(stack: Route[]): boolean {
    const { length } = this.routes;
    if (this.hasEnded || stack !== this.stack || stack.length !== length) return false;
    // A list that was cut short and filled again has lost its last accessor.
    this.wasRead = false;
    return stack[length - 1] !== undefined && this.wasRead;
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
}

/** Ends them when the route is given another `regexp` or `match`. Nothing if it cannot be watched. */
function watchesOn(route: Route): Set<Watch> | undefined {
  if (watches.has(route)) return watches.get(route);
  if (!Object.isExtensible(route) || !isPlain(route, 'regexp') || Object.hasOwn(route, 'match')) {
    return undefined;
  }

  const all = new Set<Watch>();
  const { regexp } = route;
  function intercept(key: string, get: () => unknown): void {
    function set(this: Route, value: unknown): void {
      if (this === route) release();
      setPlainly(this, key, value);
    }
    Object.defineProperty(route, key, { get, set, configurable: true });
  }
  function release(): void {
    for (const watch of all) watch.end();
    watches.delete(route);
    delete route.match;
    setPlainly(route, 'regexp', regexp);
  }

  intercept('regexp', () => regexp);
  intercept('match', () => (Object.getPrototypeOf(route) as Route).match);
  watches.set(route, all);
  return all;
}

function isPlain(holder: object, key: PropertyKey): boolean {
  const { writable, configurable } = Object.getOwnPropertyDescriptor(holder, key) ?? {};
  return Boolean(writable && configurable);
}

function setPlainly(holder: object, key: PropertyKey, value: unknown): void {
  const descriptor = { value, writable: true, enumerable: true, configurable: true };
  Object.defineProperty(holder, key, descriptor);
}
