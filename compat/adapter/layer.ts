import { types } from 'node:util';
import { functionBehind, isDouble } from '../style/doubles';
import { isGenerator, isThenable, type Coroutine } from '../style/generators';
import { takesLastArgument } from '../style/last-argument';
import { nameOf } from '../style/names';
import { profileOf, type Placement, type Profile, type Style } from '../style/style';
import { trace } from '../trace';
import type { Callable, Next, Runnable } from '../types';
import type { Caller } from './call';
import { drive } from './drive';
import { callEagerly } from './eager';
import { lendNext, nextOrContext } from './either';
import { Watch } from './forgotten-await';
import { isUnrun, LazyNext, ThenableNext } from './legacy-next';
import * as mistakes from './mistakes';
import { callOnTrial } from './trial';

/** Each `next()` goes deeper into the call stack. Past this many layers, it starts a fresh one. */
const MAX_DEPTH = 128;
let depth = 0;

/** One middleware function, called in whichever style it was written in. */
export class Layer implements Runnable, Caller {
  readonly name: string;
  private profile: Profile;
  /** A real generator function, whose result needs no looking at. */
  private readonly isNative: boolean;
  /** It takes its last argument for `next`, so it cannot be given the context too. */
  private readonly readsLast: boolean;
  /** A double can run a different function at each call. */
  private readonly profiles: WeakMap<Callable, Profile> | undefined;

  constructor(
    readonly fn: Callable,
    readonly placement: Placement = {},
  ) {
    this.profile = profileOf(fn, placement);
    this.profiles = isDouble(fn) && !placement.declared ? new WeakMap() : undefined;
    if (this.profiles) this.currentProfile(this.profiles); // What must be refused is refused now.
    this.name = nameOf(fn);
    this.isNative = types.isGeneratorFunction(fn);
    const { signature, arity } = this.profile;
    const hasUnnamed = this.isNative && arity < 2 && Boolean(signature?.forwards);
    this.readsLast = hasUnnamed && takesLastArgument(fn);
    if (!placement.declared) mistakes.warnIfExpress(fn, signature);
    this.learn(this.profile, this.profile.style, this.profile.uncertain);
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

  get usesThis(): boolean {
    return this.profile.signature?.self !== 'unused';
  }

  explain(error: unknown): unknown {
    return mistakes.explained(error, this.fn, this.profile);
  }

  /** `callee` stands in for the function when that needs more arguments than a layer has. */
  run(ctx: unknown, proceed: Next, callee: Callable = this.fn): Promise<unknown> {
    if (depth >= MAX_DEPTH) return this.runLater(ctx, proceed, callee);
    depth++;
    try {
      const profile = this.profiles ? this.currentProfile(this.profiles) : this.profile;
      switch (profile?.style) {
        case 'modern':
          return (profile.returnsValue || profile.mayDropNext) && !this.placement.isChecked?.()
            ? this.callChecked(callee, ctx, proceed, profile)
            : Promise.resolve(callee.call(ctx, ctx, proceed));
        case 'generator':
          return this.callLegacy(callee, ctx, new LazyNext(proceed));
        case 'thenable':
          return this.callLegacy(callee, ctx, new ThenableNext(proceed));
        case 'eager':
          return callEagerly({ layer: this, profile, callee, ctx, proceed });
        case 'either':
          return callOnTrial({ layer: this, profile, callee, ctx, proceed });
        case undefined: // A stub's canned answer is the same whatever it is called with.
          return this.finish(callee.call(ctx, ctx, proceed), ctx, new LazyNext(proceed));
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
    if (isDouble(inner)) return (this.profile = profileOf(inner, this.placement));
    if (!profiles.has(inner)) profiles.set(inner, profileOf(inner, this.placement));
    return (this.profile = profiles.get(inner)!);
  }

  learn(profile: Profile, style: Style, uncertain = false): void {
    profile.style = style;
    profile.uncertain = uncertain;
    if (style !== 'modern' && style !== 'either') trace?.legacy(this.fn);
  }

  callLegacy(callee: Callable, ctx: unknown, next: LazyNext): Promise<unknown> {
    if (this.readsLast) return drive(callee.call(ctx, next) as Coroutine, ctx, this);
    if (this.isNative) return drive(callee.call(ctx, next, ctx) as Coroutine, ctx, this);
    return this.finish(callee.call(ctx, next.forWrappers(ctx), ctx), ctx, next);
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
    if (isUnrun(result, ctx)) return this.callLegacy(result as Callable, ctx, next);
    return Promise.resolve(result);
  }

  /** An async wrapper hands its generator back inside a promise. */
  async finishLate(result: unknown, ctx: unknown, next: LazyNext): Promise<unknown> {
    if (!next.started) return this.finish(result, ctx, next);
    if (result === (await next.start())) return result;
    // It may be a guard, and what it guards has run.
    throw mistakes.droppedGenerator(this.fn);
  }

  private callChecked(
    callee: Callable,
    ctx: unknown,
    proceed: Next,
    profile: Profile,
  ): Promise<unknown> {
    const watch = new Watch(this.fn, ctx, true);
    let proceeded = false;
    const next = (): Promise<unknown> => {
      proceeded = true;
      profile.mayAwaitNext = false;
      const downstream = proceed();
      return profile.mayDropNext ? watch.downstream(downstream) : downstream;
    };
    if (profile.mayAwaitNext) mistakes.warnIfAwaited(next, this.fn);
    const isOnlyCall = profile.uncertain && this.isDouble;
    const result = callee.call(ctx, ctx, isOnlyCall ? nextOrContext(next, ctx) : next);

    if (profile.uncertain && !proceeded && isUnrun(result, ctx)) {
      this.learn(profile, 'generator');
      const lazy = new LazyNext(proceed);
      // That generator has the wrong arguments. A double would record a second call.
      return isOnlyCall
        ? this.finishAsCalled(result, ctx, lazy)
        : this.callLegacy(callee, ctx, lazy);
    }
    const outcome = (watch.outcome = Promise.resolve(result));
    if (!profile.returnsValue) return outcome;
    return outcome.then((value) => {
      const passedUp = profile.mayDropNext ? value === watch.value : proceeded;
      if (!passedUp && isUnrun(value, ctx)) throw mistakes.droppedGenerator(this.fn);
      return value;
    });
  }

  /** Runs a generator that was given the context where it takes `next`. */
  finishAsCalled(result: unknown, ctx: unknown, next: LazyNext): Promise<unknown> {
    const takeBack = lendNext(ctx as object, next);
    return new Promise((resolve) => resolve(this.finish(result, ctx, next))).finally(takeBack);
  }
}
