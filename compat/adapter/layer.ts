import { types } from 'node:util';
import { functionBehind, isDouble } from '../style/doubles';
import { isGenerator, isGeneratorFunction, isThenable, type Coroutine } from '../style/generators';
import { nameOf } from '../style/names';
import { contextFor, profileOf, type Profile } from '../style/profile';
import { legacyStyle, type Host, type Placement, type Style } from '../style/style';
import { trace } from '../trace';
import type { Callable, Next, Runnable } from '../types';
import type { Caller } from './call';
import { drive, resumerFor, type Owner } from './drive';
import { callEagerly } from './eager';
import { Watch } from './forgotten-await';
import { hasAnswer, isUnrun, LazyNext, ThenableNext } from './legacy-next';
import { lendNext, withMembersOf } from './loans';
import * as mistakes from './mistakes';
import { callOnTrial } from './trial';

/** Each `next()` goes deeper into the call stack. Past this many layers, it starts a fresh one. */
const MAX_DEPTH = 128;
let depth = 0;

/** One middleware function, called in whichever style it was written in. */
export class Layer implements Runnable, Caller {
  readonly name: string;
  readonly resume: Owner['resume'];
  private profile: Profile;
  /** A real generator function, whose result needs no looking at. */
  readonly isNative: boolean;
  /** Most middleware is. It is called without `call`, through which V8 does not inline. */
  private readonly isPlainAsync: boolean;
  /** What a generator is given. Under `app.experimental` it may hand that to async code. */
  private readonly Next: typeof LazyNext;
  /** A double can run a different function at each call. */
  private readonly profiles: WeakMap<Callable, Profile> | undefined;

  constructor(
    readonly fn: Callable,
    readonly placement: Placement = {},
  ) {
    this.profile = profileOf(fn, placement);
    this.profiles = isDouble(fn) && !placement.declared ? new WeakMap() : undefined;
    if (this.profiles) this.currentProfile(this.profiles); // What must be refused is refused now.
    this.Next = placement.host === 'experimental' ? ThenableNext : LazyNext;
    this.name = nameOf(fn);
    this.resume = resumerFor(this.name);
    this.isNative = types.isGeneratorFunction(fn);
    if (!placement.declared) mistakes.warnIfExpress(fn, this.profile.signature);
    this.learn(this.profile, this.profile.style);
    this.isPlainAsync = this.isPlain && types.isAsyncFunction(fn);
    if (trace) {
      const run = this.run.bind(this);
      this.run = (ctx, ...rest) =>
        trace!.running(fn, ctx, () => run(ctx, ...rest), placement.declared);
    }
  }

  /** Whether a container that only knows `(ctx, next)` is sure to call it properly. */
  get isModern(): boolean {
    return this.profile.style === 'modern' && !this.profile.uncertain && !this.isDouble;
  }

  get isDouble(): boolean {
    return this.profiles !== undefined;
  }

  /** Whether a stock router of that kind gives it the same answers, for all that is known of it. */
  suits(host: Host): boolean {
    const { style } = this.profile;
    if (host === 'koa') return style === 'modern';
    return style === 'generator' ? isGeneratorFunction(this.fn) : style !== 'modern';
  }

  /** Whether a layer does nothing but call it with `(ctx, next)`. */
  get isPlain(): boolean {
    const { returnsValue, mayDropNext } = this.profile;
    return this.isModern && this.takesStockCall && !returnsValue && !mayDropNext && !trace;
  }

  /** Whether it does without the `this` or the second argument that a layer adds. */
  get takesStockCall(): boolean {
    const { signature, takesContext, arity } = this.profile;
    if (this.isNative) return !takesContext || (arity < 2 && signature?.forwards === false);
    return this.isModern && signature?.self === 'unused';
  }

  explain(error: unknown): unknown {
    return mistakes.explained(error, this.fn, this.profile);
  }

  /** `callee` stands in for the function when that needs more arguments than a layer has. */
  run(ctx: unknown, proceed: Next, callee: Callable = this.fn): Promise<unknown> {
    if (depth >= MAX_DEPTH) return this.runLater(ctx, proceed, callee);
    if (!this.isPlainAsync) return this.runInStyle(ctx, proceed, callee);
    depth++;
    try {
      return callee(ctx, proceed) as Promise<unknown>;
    } finally {
      depth--;
    }
  }

  private runInStyle(ctx: unknown, proceed: Next, callee: Callable): Promise<unknown> {
    depth++;
    try {
      const profile = this.profiles ? this.currentProfile(this.profiles) : this.profile;
      switch (profile?.style) {
        case 'modern':
          return (profile.returnsValue || profile.mayDropNext) && !this.placement.isChecked?.()
            ? this.callChecked(callee, ctx, proceed, profile)
            : Promise.resolve(callee.call(ctx, ctx, proceed));
        case 'generator':
          return this.callLegacy(profile, callee, ctx, new this.Next(proceed));
        case 'thenable':
          return this.callLegacy(profile, callee, ctx, new ThenableNext(proceed));
        case 'eager':
          return callEagerly({ layer: this, profile, callee, ctx, proceed });
        case 'either':
          return callOnTrial({ layer: this, profile, callee, ctx, proceed });
        case undefined:
          return this.callCanned(callee, ctx, proceed);
      }
    } catch (error) {
      return Promise.reject(this.explain(error));
    } finally {
      depth--;
    }
  }

  private runLater(ctx: unknown, proceed: Next, callee: Callable): Promise<unknown> {
    return Promise.resolve().then(() => this.run(ctx, proceed, callee));
  }

  private currentProfile(profiles: WeakMap<Callable, Profile>): Profile | undefined {
    const inner = functionBehind(this.fn);
    if (!inner) return undefined;
    // A double that hides its function may have been given another since the last call.
    const profile = (!isDouble(inner) && profiles.get(inner)) || profileOf(inner, this.placement);
    profiles.set(inner, profile);
    this.learn(profile, profile.style);
    return (this.profile = profile);
  }

  learn(profile: Profile, style: Style): void {
    profile.style = style;
    if (style === 'modern' || style === 'either' || profile.takesContext !== undefined) return;
    trace?.legacy(this.fn);
    const { isGiven, isSure } = contextFor(profile.fn, this.placement, style);
    profile.takesContext = isGiven;
    if (!isSure) mistakes.warnOfSecondArgument(this.fn, isGiven);
  }

  callLegacy(profile: Profile, callee: Callable, ctx: unknown, next: LazyNext): Promise<unknown> {
    if (!this.isNative) next.forWrappers(ctx);
    const result = profile.takesContext ? callee.call(ctx, next, ctx) : callee.call(ctx, next);
    return this.isNative ? drive(result as Coroutine, ctx, this) : this.finish(result, ctx, next);
  }

  /** A stub's canned answer is the same whatever it is called with. */
  private callCanned(callee: Callable, ctx: unknown, proceed: Next): Promise<unknown> {
    const watch = new Watch(this.fn, ctx);
    const next = new ThenableNext(() => watch.downstream(proceed()));
    const result = callee.call(ctx, ctx, () => next.start());
    if (legacyStyle(this.placement) === 'eager' && !isUnrun(result, ctx)) void next.start();
    return (watch.outcome = this.finish(result, ctx, next));
  }

  /** Runs what a Koa 1 style call gave back: for Koa 0 middleware, that is a generator function. */
  finish(result: unknown, ctx: unknown, next: LazyNext): Promise<unknown> {
    if (isThenable(result)) {
      return Promise.resolve(result).then(
        (value) => (isUnrun(value, ctx) ? this.finishLate(value, ctx, next) : value),
        (error: unknown) => {
          throw next.started ? error : this.explain(error);
        },
      );
    }
    if (isGenerator(result)) return drive(result, ctx, this);
    if (!isUnrun(result, ctx)) return Promise.resolve(result);
    const inner = result as Callable;
    const { isGiven } = contextFor(inner, {}, 'generator');
    return this.finish(isGiven ? inner.call(ctx, next, ctx) : inner.call(ctx, next), ctx, next);
  }

  /** An async wrapper hands its generator back inside a promise. */
  async finishLate(result: unknown, ctx: unknown, next: LazyNext): Promise<unknown> {
    if (!next.started) return this.finish(result, ctx, next);
    if (result === (await next.start())) return result;
    // It may be a guard, and what it guards has run.
    throw mistakes.droppedGenerator(this.fn);
  }

  /** A modern call, of a function that may forget `next` or give back a generator. */
  private callChecked(
    callee: Callable,
    ctx: unknown,
    proceed: Next,
    profile: Profile,
  ): Promise<unknown> {
    const { mayDropNext, signature } = profile;
    const leavesNext = signature?.params[1]?.isLeftBehind;
    const watch = mayDropNext ? new Watch(this.fn, ctx, true, leavesNext) : undefined;
    let proceeded = false;
    const next = (): Promise<unknown> => {
      proceeded = true;
      profile.mayAwaitNext = false;
      return watch ? watch.downstream(proceed()) : proceed();
    };
    if (profile.mayAwaitNext) mistakes.warnIfAwaited(next, this.fn);
    // With no text to suggest the mistake, the first call is the only one that is watched for it.
    if (!signature || signature.forwards) profile.mayAwaitNext = false;
    const wasAnswered = profile.uncertain && hasAnswer(ctx);
    const result = callee.call(ctx, ctx, next);

    const callAgain = (generator: unknown): Promise<unknown> => {
      this.learn(profile, 'generator');
      const lazy = new LazyNext(proceed);
      // That generator has the wrong arguments, but a double would record a second call.
      if (!this.isDouble) return this.callLegacy(profile, callee, ctx, lazy);
      withMembersOf(ctx, next);
      const takeBack = lendNext(ctx as object, lazy);
      return new Promise((resolve) => resolve(this.finish(generator, ctx, lazy))).finally(takeBack);
    };
    if (profile.uncertain && !proceeded && isUnrun(result, ctx) && hasAnswer(ctx) === wasAnswered) {
      return callAgain(result);
    }

    const outcome = Promise.resolve(result);
    if (watch) watch.outcome = outcome;
    if (!profile.returnsValue) return outcome;
    return outcome.then((value) => {
      if ((watch ? value === watch.value : proceeded) || !isUnrun(value, ctx)) return value;
      // `async function (next) { return inner.call(this, next); }`, whatever it calls `next`.
      if (!proceeded && profile.arity === 1 && signature?.self === 'forwarded') {
        return callAgain(value);
      }
      mistakes.reportDropped(this.fn, ctx);
      return value;
    });
  }
}

/** `runnable`, if it calls `fn` itself, and not a function behind one of our wrappers. */
export function layerOf(fn: unknown, runnable: Runnable): Layer | undefined {
  return runnable instanceof Layer && runnable.fn === fn ? runnable : undefined;
}
