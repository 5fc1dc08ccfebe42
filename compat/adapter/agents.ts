import { routerOf } from '../routers/hosts';
import { assertFunction } from '../style/refusals';
import type { Callable, Runnable } from '../types';
import { reachInto, standIns } from './adapt';
import { runWith, standIn } from './dual';
import { layerOf } from './layer';
import { Stack, standsFor } from './stack';

// Sentry and OpenTelemetry hook `app.use`. They wrap what it is given, and the handlers of a router
// that it is given, in `(ctx, next) => fn(ctx, next)`, and they skip what looks like a generator.
// So all that they are shown is modern, and the style is kept behind that.

interface App {
  middleware: unknown[];
}

const fronts = new WeakSet<Callable>();

/** Has `use` show modern functions to any agent that has hooked it so far. */
export function getAheadOfAgents(prototype: { use: Callable }): void {
  if (fronts.has(prototype.use)) return;
  const hook = prototype.use as Callable & { __unwrap?(): void };
  // shimmer takes a hook off only where it finds that very function.
  const unwrap = (): void => {
    if (prototype.use === front) prototype.use = hook;
    hook.__unwrap!();
  };
  // A proxy, so that an agent still finds the marks that it left on the method.
  const front = new Proxy(hook, {
    get: (use, key) => (key === '__unwrap' && use.__unwrap ? unwrap : Reflect.get(use, key)),
    apply: (use, app: App, [fn, ...rest]: unknown[]) =>
      showing(fn, app, (shown) => Reflect.apply(use, app, [shown, ...rest])),
  });
  fronts.add((prototype.use = front));
}

/** Whether an agent has put a method of its own in place of `use`, with shimmer. */
export function isHooked({ use }: { use: Callable }): boolean {
  return (use as { __wrapped?: unknown }).__wrapped === true;
}

function showing(fn: unknown, app: App, use: (shown: Callable) => unknown): unknown {
  assertFunction(fn);
  const stack = Stack.of(app.middleware);
  const { runnable } = stack.prepare(fn);
  const router = routerOf(fn);
  if (!router) {
    if (suitsAgents(runnable, fn)) return use(fn);
    // `app.experimental` may be set later, so the style is looked up for each call.
    const current: Runnable = { run: (ctx, next) => stack.prepare(fn).runnable.run(ctx, next) };
    return use(standsFor(modernFace(current, fn), fn));
  }

  reachInto(router, fn);
  const handlers = new Map<Callable, Callable>();
  for (const route of router.stack) {
    if (route.stack?.some((shown) => handlers.has(shown))) continue; // Routes can share one list.
    standIns.prepare(route).forEach(({ fn: handler, runnable: own }, at) => {
      if (suitsAgents(own, handler)) return;
      const face = modernFace(own, handler);
      if (Reflect.set(route.stack!, at, face)) handlers.set(face, handler);
    });
  }
  try {
    return use(fn);
  } finally {
    for (const { stack: list } of router.stack) {
      list?.forEach((shown, at) => handlers.has(shown) && (list[at] = handlers.get(shown)!));
    }
  }
}

function suitsAgents(runnable: Runnable, fn: Callable): boolean {
  const layer = layerOf(fn, runnable);
  return layer !== undefined && layer.isModern && layer.takesStockCall;
}

function modernFace(runnable: Runnable, original: Callable): Callable {
  return standIn((ctx: unknown, next: unknown) => runWith(runnable, ctx, next), runnable, original);
}
