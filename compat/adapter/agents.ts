import { routerOf } from '../routers/watch';
import { assertFunction } from '../style/refusals';
import type { Callable, Runnable } from '../types';
import { adapt, reachInto } from './adapt';
import { runWith, standIn } from './dual';
import { Layer } from './layer';
import { standsFor, stackOf } from './stack';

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
  const stack = stackOf(app.middleware);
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
  const replaceEach = (replace: (handler: Callable) => Callable): void => {
    for (const { stack: list } of router.stack) list?.splice(0, Infinity, ...list.map(replace));
  };
  replaceEach((handler) => {
    if (handlers.has(handler)) return handler; // Routes can share one list.
    const face = modernFace(adapt(handler), handler);
    handlers.set(face, handler);
    return face;
  });
  try {
    return use(fn);
  } finally {
    replaceEach((shown) => handlers.get(shown) ?? shown);
    reachInto(router, fn);
  }
}

function suitsAgents(runnable: Runnable, fn: Callable): boolean {
  return runnable instanceof Layer && runnable.fn === fn && runnable.isModern && !runnable.usesThis;
}

function modernFace(runnable: Runnable, original: Callable): Callable {
  return standIn((ctx: unknown, next: unknown) => runWith(runnable, ctx, next), runnable, original);
}
