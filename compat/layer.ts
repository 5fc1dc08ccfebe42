import { types } from 'node:util';
import { functionBehind, isDouble } from './doubles';
import { drive } from './drive';
import { codedError } from './errors';
import { Watch } from './forgotten-await';
import { isGenerator, isGeneratorFunction, isThenable, type Coroutine } from './generators';
import { LazyNext, ThenableNext } from './legacy-next';
import { nameOf, profileOf, type Placement, type Profile } from './style';
import { trace } from './trace';
import type { Callable, Next, Runnable } from './types';

/** Each `next()` goes deeper into the call stack. Past this many layers, it starts a fresh one. */
const MAX_DEPTH = 128;
let depth = 0;

/** One middleware function, called in whichever style it was written in. */
export class Layer implements Runnable {
  private readonly name: string;
  private readonly profile: Profile;
  /** A real generator function, whose result needs no looking at. */
  private readonly isNative: boolean;
  /** A Sinon double can run a different function at each call. */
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
    if (this.profile.style !== 'modern') trace?.legacy(fn);
    if (trace) {
      const run = this.run.bind(this);
      this.run = (ctx, ...rest) => trace!.running(fn, ctx, () => run(ctx, ...rest));
    }
  }

  /** Whether a container that only knows `(ctx, next)` is sure to call it properly. */
  get isModern(): boolean {
    return this.profile.style === 'modern' && !this.profile.uncertain && !this.profiles;
  }

  /** `callee` stands in for the function when that needs more arguments than a layer has. */
  run(ctx: unknown, proceed: Next, callee: Callable = this.fn): Promise<unknown> {
    if (depth >= MAX_DEPTH) return this.runLater(ctx, proceed, callee);
    depth++;
    try {
      const profile = this.profiles ? this.currentProfile(this.profiles) : this.profile;
      switch (profile?.style) {
        case 'modern':
          return profile.returnsValue || profile.mayDropNext
            ? this.callChecked(callee, ctx, proceed, profile)
            : Promise.resolve(callee.call(ctx, ctx, proceed));
        case 'generator':
          return this.callLegacy(callee, ctx, new LazyNext(proceed));
        case 'thenable':
          return this.callLegacy(callee, ctx, new ThenableNext(proceed));
        case 'eager':
          return this.callEager(callee, ctx, proceed, profile);
        case undefined: // A stub's canned answer is the same whatever it is called with.
          return this.finish(callee.call(ctx, ctx, proceed), ctx, new LazyNext(proceed));
      }
    } catch (error) {
      return Promise.reject(error);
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
    if (!profiles.has(inner)) profiles.set(inner, profileOf(inner, this.placement));
    return profiles.get(inner);
  }

  private callLegacy(callee: Callable, ctx: unknown, next: LazyNext): Promise<unknown> {
    const result = callee.call(ctx, next, ctx);
    return this.isNative
      ? drive(result as Coroutine, ctx, this.name)
      : this.finish(result, ctx, next);
  }

  /** Runs what a Koa 1 style call gave back: for Koa 0 middleware, that is a generator function. */
  private finish(result: unknown, ctx: unknown, next: LazyNext): Promise<unknown> {
    if (isThenable(result)) {
      return Promise.resolve(result).then((value) =>
        isUnrun(value, ctx) ? this.finishLate(value, ctx, next) : value,
      );
    }
    if (isGenerator(result)) return drive(result, ctx, this.name);
    if (isGeneratorFunction(result)) return this.callLegacy(result, ctx, next);
    return Promise.resolve(result);
  }

  /** An async wrapper hands its generator back inside a promise. */
  private async finishLate(result: unknown, ctx: unknown, next: LazyNext): Promise<unknown> {
    if (!next.started) return this.finish(result, ctx, next);
    if (result === (await next.start())) return result;
    // It may be a guard, and what it guards has run.
    throw droppedGenerator(this.name);
  }

  private callChecked(
    callee: Callable,
    ctx: unknown,
    proceed: Next,
    profile: Profile,
  ): Promise<unknown> {
    const watch = new Watch(this.fn, ctx);
    let proceeded = false;
    const result = callee.call(ctx, ctx, () => {
      proceeded = true;
      const downstream = proceed();
      return profile.mayDropNext ? watch.downstream(downstream) : downstream;
    });

    if (profile.uncertain && !proceeded && isUnrun(result, ctx)) {
      // That generator was given the wrong arguments, so it is left unstarted.
      this.reveal(profile);
      return this.callLegacy(callee, ctx, new LazyNext(proceed));
    }
    const outcome = (watch.outcome = Promise.resolve(result));
    if (!profile.returnsValue) return outcome;
    return outcome.then((value) => {
      const passedUp = profile.mayDropNext ? value === watch.value : proceeded;
      if (!passedUp && isUnrun(value, ctx)) throw droppedGenerator(this.name);
      return value;
    });
  }

  /** koa-router 5 starts what follows a plain function before it calls the function. */
  private callEager(
    callee: Callable,
    ctx: unknown,
    proceed: Next,
    profile: Profile,
  ): Promise<unknown> {
    const watch = new Watch(this.fn, ctx);
    const next = new ThenableNext(() => watch.downstream(proceed()));
    // One that may be a generator may be a guard, so the start waits for the call to tell.
    const result = callee.call(ctx, profile.uncertain ? next : next.start(), ctx);
    if (isUnrun(result, ctx)) {
      this.reveal(profile);
    } else {
      profile.uncertain = false;
      void next.start();
    }
    return (watch.outcome = this.finish(result, ctx, next));
  }

  private reveal(profile: Profile): void {
    profile.style = 'generator';
    profile.uncertain = false;
    trace?.legacy(this.fn);
  }
}

/** Whether a result is old code that has yet to run, and not just the value of `ctx.body = …`. */
function isUnrun(result: unknown, ctx: unknown): boolean {
  return (
    (isGenerator(result) || isGeneratorFunction(result)) &&
    !isThenable(result) &&
    !(result instanceof LazyNext) &&
    result !== (ctx as { body?: unknown } | undefined)?.body
  );
}

function droppedGenerator(name: string): Error {
  return codedError(
    'KOEXIST_DROPPED_GENERATOR',
    `middleware "${name}" gave back a generator that nothing ran.\n` +
      'Wrap the generator function inside it in legacy(fn), or the router inside it in ' +
      `mixed(router). If "${name}" is itself Koa 1 middleware, wrap it in legacy().`,
  );
}
