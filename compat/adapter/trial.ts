import { hasThis } from '../style/profile';
import { legacyStyle } from '../style/style';
import type { Callable } from '../types';
import type { Call } from './call';
import { SETTLED } from './drive';
import { warnIfRefusing } from './eager';
import { Watch } from './forgotten-await';
import { isUnrun, ThenableNext } from './legacy-next';
import { beforeAnswer, beforeUse, lend, lendNext, withMembersOf, type TakeBack } from './loans';
import { reportDropped, startedTooEarly, warnOfIdleWrapper } from './mistakes';

type Members = Record<PropertyKey, unknown>;

const NEXT_MEMBERS: PropertyKey[] = ['then', 'catch', 'finally', 'next', Symbol.iterator];

/**
 * Calls a function with arguments that serve as both `(ctx, next)` and `(next, ctx)`, and learns its
 * style from what it does. That is for old code that may hide modern code: a wrapper where a stock
 * host would pass `next` alone, or a double of an old function.
 */
export function callOnTrial(call: Call): Promise<unknown> {
  return new Trial(call).run();
}

class Trial {
  private readonly ctx: Members;
  private readonly watch: Watch;
  private readonly next: ThenableNext;
  /** A function that has `this` is given a proxy, so that a use of one is told from the other. */
  private readonly isByProxy: boolean;
  /** What it took its first argument for. */
  private verdict: 'context' | 'next' | undefined = undefined;
  private startedEarly = false;
  private isOver = false;
  private disarm: TakeBack | undefined = undefined;
  private takeBack: TakeBack | undefined = undefined;

  constructor(private readonly call: Call) {
    const { layer, profile } = call;
    const { signature, needsRealContext, fn } = profile;
    this.ctx = Object(call.ctx) as Members;
    this.watch = new Watch(layer.fn, call.ctx);
    this.next = new ThenableNext(() => this.watch.downstream(call.proceed()));
    this.isByProxy = hasThis(fn, signature) && !needsRealContext;
  }

  run(): Promise<unknown> {
    const { watch, call } = this;
    const isIgnored = (hasThrown: boolean): boolean =>
      !this.verdict && (!hasThrown || this.startedEarly);
    const begin = (): Promise<unknown> =>
      new Promise((resolve) => resolve(this.begin())).finally(() => this.end());
    const begun = call.profile.goesOnUnasked ? warnIfRefusing(call, begin, isIgnored) : begin();
    return (watch.outcome = begun.then(
      (value) => this.conclude(value),
      (error: unknown) => {
        throw this.next.started ? error : call.layer.explain(error);
      },
    ));
  }

  private begin(): unknown {
    const { layer, profile, callee, ctx, proceed } = this.call;
    const { next } = this;
    const modernNext = (): Promise<unknown> => {
      this.decide('context');
      // A second call is refused by `proceed`, and an early start was not the function's own.
      return next.started && !this.startedEarly ? proceed() : next.start();
    };
    const argument = this.isByProxy ? this.proxy() : this.contextAsNext();

    // What runs between the call's return and its first `await` is upstream code.
    void SETTLED.then(() => this.arm(true));
    this.arm(!this.mayUseThisFirst());
    const result = callee.call(ctx, argument, withMembersOf(ctx, modernNext));
    this.disarm?.();
    if (result === argument || !isUnrun(result, ctx)) return result;

    layer.learn(profile, 'generator');
    if (this.startedEarly) throw startedTooEarly(layer.fn);
    this.verdict = 'next';
    this.end();
    // That generator has the wrong second argument, but a double would record a second call.
    if (!layer.isDouble) return layer.callLegacy(profile, callee, ctx, next);
    return this.withNextLent(() => layer.finish(result, ctx, next));
  }

  /** A wrapper that uses `this` itself, or takes the context apart, may yet call a guard. */
  private mayUseThisFirst(): boolean {
    const { self, forwards, params = [] } = this.call.profile.signature ?? {};
    return this.isByProxy && (self === 'used' || Boolean(forwards && params[0]?.uses.size));
  }

  /** Waits for the function to turn to the real context, or only for it to answer. */
  private arm(isAnyUse: boolean): void {
    const { goesOnUnasked, needsRealContext } = this.call.profile;
    if (this.isOver || this.verdict || this.startedEarly || needsRealContext) return;
    if (this.isByProxy && (!goesOnUnasked || this.call.layer.isDouble)) return;
    this.disarm = (isAnyUse ? beforeUse : beforeAnswer)(this.ctx, () => {
      if (!this.isByProxy) return this.decide('context');
      // It works on `this`, so it is what koa-router 5 calls with what follows already started.
      this.startedEarly = true;
      void this.next.start();
    });
  }

  private decide(verdict: 'context' | 'next'): void {
    this.verdict ??= verdict;
    this.disarm?.();
    if (this.verdict === 'context') this.takeBack?.();
  }

  private end(): void {
    this.isOver = true;
    this.disarm?.();
    this.takeBack?.();
  }

  private memberOfNext(key: PropertyKey): Callable {
    this.decide('next');
    // `await` reads `then` at once and calls it later, and koa-router 5 would have started by now.
    if (key === 'then' && this.isByProxy && this.call.profile.goesOnUnasked) void this.next.start();
    return (this.next[key as 'then'] as Callable).bind(this.next);
  }

  private proxy(): Members {
    return new Proxy(this.ctx, {
      get: (ctx, key): unknown => {
        const isOfIterator = this.verdict === 'next' && (key === 'throw' || key === 'return');
        if (isOfIterator || (this.verdict !== 'context' && NEXT_MEMBERS.includes(key))) {
          return this.memberOfNext(key);
        }
        if (key !== 'constructor' && typeof key === 'string') this.decide('context');
        return ctx[key];
      },
      set: (ctx, key, value): boolean => {
        this.decide('context');
        return Reflect.set(ctx, key, value);
      },
    });
  }

  /** The context itself, which modern code may use as a key, with the members of `next`. */
  private contextAsNext(): Members {
    const { ctx } = this;
    const res = ctx.res as { statusCode: number } | undefined;
    const before = res?.statusCode;
    const get = (key: PropertyKey): Callable | undefined => {
      // A guard may give the context back from an async function, which is not to await `next`.
      if (res && res.statusCode !== before && res.statusCode >= 300) return undefined;
      const method = this.memberOfNext(key);
      return (...args) => {
        // What follows must not find the context thenable. An iterator is asked more than once.
        if (key !== 'next') this.takeBack!();
        return method(...args);
      };
    };
    this.takeBack = lend(
      ctx,
      NEXT_MEMBERS.map((key) => [key, { get: () => get(key) }]),
    );
    return ctx;
  }

  private withNextLent(run: () => Promise<unknown>): Promise<unknown> {
    if (this.isByProxy) return run();
    const takeBack = lendNext(this.ctx, this.next);
    return new Promise((resolve) => resolve(run())).finally(takeBack);
  }

  private conclude(value: unknown): unknown {
    const { layer, profile, ctx } = this.call;
    if (profile.style === 'generator') return value;
    if (this.verdict === 'context') {
      layer.learn(profile, 'modern');
      if (this.startedEarly) throw startedTooEarly(layer.fn);
      if (value !== this.watch.value && isUnrun(value, ctx)) reportDropped(layer.fn, ctx);
      return value;
    }

    if (isUnrun(value, ctx)) {
      this.verdict = 'next';
      return this.withNextLent(() => layer.finishLate(value, ctx, this.next));
    }
    if (this.verdict || this.startedEarly) {
      layer.learn(profile, profile.goesOnUnasked ? legacyStyle(layer.placement) : 'thenable');
      profile.uncertain = false;
    } else if (profile.goesOnUnasked) {
      if (layer.placement.isFollowed && profile.signature?.forwards) warnOfIdleWrapper(layer.fn);
      return this.next.start().then(() => value);
    }
    return value;
  }
}
