import { hostOfRoute, isRoute } from '../routers/hosts';
import { functionAppliedBy, replace } from '../style/closures';
import type { Callable, Next, Runnable } from '../types';

// dd-trace wraps each handler as a router registers it, before an app has seen either. The wrapper
// hides the handler's text, and gets the route's name right only for a call with `(ctx, next)`.

/** How that wrapper starts, whatever a minifier calls things. */
const WRAPPER =
  /^function\s*\(([\w$]+),\s*[\w$]+\)\s*\{\s*if\s*\(!\1\s*\|\|\s*![\w$]+\.hasSubscribers\)\s*return [\w$]+\.apply\(this,\s*arguments\)/;

interface Routed {
  matched?: unknown[];
  _matchedRoute?: unknown;
  routePath?: string;
}

/** What `adapt` makes of `fn`. Of a wrapper of Datadog's, it is given the function inside. */
export function adaptInsideDatadog(fn: unknown, adapt: (fn: Callable) => Runnable): Runnable {
  const wrapped = typeof fn === 'function' ? wrappedBy(fn as Callable) : undefined;
  if (!wrapped) return adapt(fn as Callable);
  const runnable = adapt(wrapped);
  // Each `router.use()` wraps all handlers anew, and Datadog takes off only the wrappers it can see.
  return new Traced(
    fn as Callable,
    wrapped,
    runnable instanceof Traced ? runnable.inner : runnable,
  );
}

/** Calls the wrapper as modern middleware, and takes over where it would apply its function. */
class Traced implements Runnable {
  constructor(
    private readonly wrapper: Callable,
    private readonly wrapped: Callable,
    readonly inner: Runnable,
  ) {}

  run(ctx: unknown, proceed: Next): Promise<unknown> {
    const restore = replace(this.wrapped, 'apply', {
      value: (_self: unknown, [, next]: [unknown, Next]) => {
        restore!();
        return this.inner.run(ctx, next).finally(() => nameOldRoute(ctx as Routed));
      },
    });
    // A frozen function goes without its span.
    if (!restore) return this.inner.run(ctx, proceed);
    try {
      return this.wrapper.call(ctx, ctx, proceed) as Promise<unknown>;
    } finally {
      restore();
    }
  }
}

/** Datadog does not hook koa-router 5, but it takes the name that koa-route leaves. */
function nameOldRoute(ctx: Routed): void {
  if (typeof ctx._matchedRoute !== 'string') return;
  const route = ctx.matched?.at?.(-1);
  if (isRoute(route) && hostOfRoute(route) !== 'koa') ctx.routePath ??= ctx._matchedRoute;
}

/** Datadog gives a wrapper the prototype and the own properties of its function. */
function wrappedBy(wrapper: Callable): Callable | undefined {
  if (!WRAPPER.test(Function.prototype.toString.call(wrapper))) return undefined;
  if (Object.hasOwn(wrapper, 'apply')) return undefined;
  return functionAppliedBy(wrapper, [Object.getPrototypeOf(wrapper)]);
}
