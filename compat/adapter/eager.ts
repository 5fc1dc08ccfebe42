import type { Call } from './call';
import { Watch } from './forgotten-await';
import { isUnrun, ThenableNext } from './legacy-next';
import { beforeAnswer } from './loans';
import { startedTooEarly, warnOfEagerGuard } from './mistakes';

/** koa-router 5 starts what follows a plain function before it calls the function. */
export function callEagerly(call: Call): Promise<unknown> {
  const { layer, profile, callee, ctx, proceed } = call;
  const watch = new Watch(layer.fn, ctx);
  const next = new ThenableNext(() => watch.downstream(proceed()));
  const invoke = (first: unknown): unknown =>
    profile.takesContext ? callee.call(ctx, first, ctx) : callee.call(ctx, first);

  /** One that may give a generator may be a guard, so the start waits until it returns or answers. */
  const callFirst = (): Promise<unknown> => {
    let startedEarly = false;
    const disarm = beforeAnswer(Object(ctx), () => (startedEarly = Boolean(next.start())));
    let result: unknown;
    try {
      result = invoke(next.forWrappers(ctx));
    } finally {
      disarm();
    }
    layer.learn(profile, isUnrun(result, ctx) ? 'generator' : 'eager');
    profile.uncertain = false;
    if (profile.style === 'eager') void next.start();
    else if (startedEarly) throw startedTooEarly(layer.fn);
    return layer.finish(result, ctx, next);
  };

  const started = profile.uncertain ? undefined : next.start();
  const run = started ? () => layer.finish(invoke(started), ctx, next) : callFirst;
  const isIgnored = (): boolean => profile.style === 'eager' && next.started && !watch.heard;
  return (watch.outcome = warnIfRefusing(call, run, isIgnored));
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
