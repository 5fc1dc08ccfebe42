import { codedError } from '../errors';
import { hostOfRoute, type Route, type Router } from '../routers/hosts';
import type { Listener } from '../routers/matched';
import { isGeneratorFunction } from '../style/generators';
import { nameOf } from '../style/names';
import type { Host } from '../style/style';
import type { Callable, Runnable } from '../types';
import { SETTLED } from './drive';
import { dual, isDual } from './dual';
import { layerOf } from './layer';

// A route keeps its own handlers, since guards look for them there and read their marks. A router
// reads them just after it sets `ctx.matched`, and no other code runs until it calls the first. For
// that moment alone, each is replaced by a stand-in that takes either style of call.

export interface Handler {
  fn: Callable;
  runnable: Runnable;
  standIn: Callable;
  /** Its router can call it without help. */
  isNative: boolean;
  /** There is nothing to check in its calls either. */
  needsNothing: boolean;
}

interface Prepared {
  host: Host;
  router: Router | undefined;
  handlers: Handler[];
}

type Adapt = (route: Route, index: number, host: Host, router?: Router) => Runnable;

export class StandIns implements Listener {
  private readonly prepared = new WeakMap<Route, Prepared>();
  /** The lists that hold stand-ins now, and the handlers to put back in each. */
  private readonly lists: Callable[][] = [];
  private readonly owed: Handler[][] = [];

  private readonly putBack = (): void => this.beforeLook();

  constructor(private readonly adapt: Adapt) {}

  /** How to run each handler that the route has now. Throws for one that no style fits. */
  prepare(route: Route, host?: Host, router?: Router): Handler[] {
    const { stack } = route;
    if (!Array.isArray(stack)) return []; // koa-router 5.1 has composed its handlers out of reach.
    const known = this.prepared.get(route) ?? {
      host: host ?? hostOfRoute(route),
      router,
      handlers: [],
    };
    if (holds(stack, known.handlers)) return known.handlers;

    const earlier = new Map(
      known.handlers.flatMap((one) => [
        [one.fn, one],
        [one.standIn, one],
      ]),
    );
    known.handlers = stack.map((fn, index) => earlier.get(fn) ?? this.handler(route, index, known));
    this.prepared.set(route, known);
    return known.handlers;
  }

  beforeDispatch(routes: Route[]): void {
    this.beforeLook();
    // All or none, since it is the first stand-in to run that gives the routes their handlers back.
    const all = routes.map((route) => this.prepare(route));
    if (all.every(needNothing)) return;
    for (let at = 0; at < routes.length; at++) this.putIn(routes[at]!.stack!, all[at]!);
    // The router may run none of them after all, as for a method in lower case.
    void SETTLED.then(this.putBack);
  }

  /** Gives every route its own handlers back. */
  beforeLook(): void {
    while (this.lists.length > 0) {
      const list = this.lists.pop()!;
      const handlers = this.owed.pop()!;
      for (let at = 0; at < handlers.length; at++) {
        if (list[at] === handlers[at]!.standIn) list[at] = handlers[at]!.fn;
      }
    }
  }

  private putIn(list: Callable[], handlers: Handler[]): void {
    try {
      for (let at = 0; at < handlers.length; at++) list[at] = handlers[at]!.standIn;
    } catch {
      return handlers.forEach(assertNative);
    }
    this.lists.push(list);
    this.owed.push(handlers);
  }

  private handler(route: Route, index: number, { host, router }: Prepared): Handler {
    const fn = route.stack![index]!;
    const runnable = this.adapt(route, index, host, router);
    const run: Runnable['run'] = (ctx, proceed) => {
      this.beforeLook();
      return runnable.run(ctx, proceed);
    };
    const layer = layerOf(fn, runnable);
    const isNative =
      layer?.suits(host) ?? (isDual(fn) || isGeneratorFunction(fn) === (host !== 'koa'));
    const needsNothing = isNative && layer?.isPlain === true;
    const standIn = dual({ run }, fn);
    return { fn, runnable, standIn, isNative, needsNothing };
  }
}

function needNothing(handlers: Handler[]): boolean {
  return handlers.every(({ needsNothing }) => needsNothing);
}

function holds(stack: Callable[], handlers: Handler[]): boolean {
  if (stack.length !== handlers.length) return false;
  for (let at = 0; at < stack.length; at++) if (stack[at] !== handlers[at]!.fn) return false;
  return true;
}

/** A frozen list is left to its router, which would call a handler of the other era wrongly. */
function assertNative({ fn, isNative }: Handler): void {
  if (isNative) return;
  throw codedError(
    'KOEXIST_HALF_CONVERTED',
    `middleware "${nameOf(fn)}" is in a frozen route, and its router cannot call its style.\n` +
      'Call mixed(router) from koa/compat before you freeze it.',
  );
}
