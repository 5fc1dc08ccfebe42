import type { Call } from './call';
import { Watch } from './forgotten-await';
import { isUnrun, ThenableNext } from './legacy-next';
import { warnOfEagerGuard } from './mistakes';

/** koa-router 5 starts what follows a plain function before it calls the function. */
export function callEagerly(call: Call): Promise<unknown> {
  const { layer, profile, callee, ctx, proceed } = call;
  const watch = new Watch(layer.fn, ctx);
  const next = new ThenableNext(() => watch.downstream(proceed()));
  // One that may be a generator may be a guard, so the start waits for the call to tell.
  const argument = profile.uncertain ? next.forWrappers(ctx) : next.start();

  const run = (): Promise<unknown> => {
    const result = callee.call(ctx, argument, ctx);
    layer.learn(profile, isUnrun(result, ctx) ? 'generator' : 'eager');
    if (profile.style === 'eager') void next.start();
    return layer.finish(result, ctx, next);
  };
  return (watch.outcome = warnIfRefusing(
    call,
    run,
    () => profile.style === 'eager' && !watch.heard,
  ));
}

/**
 * A function that turns a request down and leaves `next` alone was meant as a guard. `isIgnored`
 * says whether what follows it runs all the same.
 */
export function warnIfRefusing(
  { layer, ctx }: Call,
  run: () => Promise<unknown>,
  isIgnored: (hasThrown: boolean) => boolean,
): Promise<unknown> {
  if (!layer.placement.isFollowed) return run();
  const statusOf = (): number => (ctx as { status: number }).status;
  const before = statusOf();
  const outcome = new Promise((resolve) => resolve(run()));
  outcome.then(
    () =>
      statusOf() !== before && statusOf() >= 300 && isIgnored(false) && warnOfEagerGuard(layer.fn),
    () => isIgnored(true) && warnOfEagerGuard(layer.fn),
  );
  return outcome;
}
