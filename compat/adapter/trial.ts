import { isLikelyModern, isOldHost, legacyStyle } from '../style/style';
import type { Call } from './call';
import { warnIfRefusing } from './eager';
import { EitherInPlace, EitherByProxy, lendNext, nextOrContext, type Either } from './either';
import { Watch } from './forgotten-await';
import { isUnrun, ThenableNext } from './legacy-next';
import { droppedGenerator, startedTooEarly } from './mistakes';

/** Calls a function whose text does not show its style, and learns that from what it does. */
export function callOnTrial(call: Call): Promise<unknown> {
  return new Trial(call).run();
}

class Trial {
  private readonly watch: Watch;
  private readonly next: ThenableNext;
  private readonly either: Either;
  private usedThis = false;
  private startedEarly = false;
  /** Until the call returns, a wrapper may yet give a generator. A compiled async function cannot. */
  private mayStartEarly: boolean;

  constructor(private readonly call: Call) {
    this.watch = new Watch(call.layer.fn, call.ctx);
    this.next = new ThenableNext(() => this.watch.downstream(call.proceed()));
    this.either = this.chooseArguments();
    // Babel keeps an async function's parameters, unused, on the wrapper that it makes for it.
    const params = call.profile.signature?.params ?? [];
    this.mayStartEarly = params.length > 0 && params.every(({ uses }) => uses.size === 0);
  }

  private chooseArguments(): Either {
    const { layer, profile } = this.call;
    const { signature } = profile;
    const ctx = Object(this.call.ctx) as Record<PropertyKey, unknown>;
    if (profile.needsRealContext) return new EitherInPlace(ctx, this.next, true);
    if (layer.isDouble) return new EitherByProxy(ctx, this.next);
    if (!signature || !isOldHost(layer.placement) || isLikelyModern(signature)) {
      return new EitherInPlace(ctx, this.next);
    }

    // Behind a bare wrapper, to use `this` first is the mark of what koa-router 5 starts early.
    const isBare = signature.forwards && signature.self === 'forwarded';
    if (!isBare || !profile.goesOnUnasked) return new EitherByProxy(ctx, this.next);
    return new EitherByProxy(ctx, this.next, () => {
      this.usedThis = true;
      this.startEarly();
    });
  }

  run(): Promise<unknown> {
    const { either, watch, call } = this;
    const isIgnored = (hasThrown: boolean): boolean =>
      !either.verdict && (!hasThrown || this.startedEarly);
    const begin = (): Promise<unknown> => new Promise((resolve) => resolve(this.begin()));
    const begun = call.profile.goesOnUnasked ? warnIfRefusing(call, begin, isIgnored) : begin();
    return (watch.outcome = begun
      .finally(() => either.end())
      .then(
        (value) => this.conclude(value),
        (error: unknown) => {
          throw this.next.started ? error : call.layer.explain(error);
        },
      ));
  }

  private begin(): unknown {
    const { layer, profile, callee, ctx, proceed } = this.call;
    const { either, next } = this;
    const modernNext = (): Promise<unknown> => {
      either.decide('context');
      // A second call is refused by `proceed`, and an early start was not the function's own.
      return next.started && !this.startedEarly ? proceed() : next.start();
    };
    const result = callee.call(either.self, either.argument, nextOrContext(modernNext, ctx));
    if (result === either.argument || !isUnrun(result, ctx)) {
      this.mayStartEarly = true;
      this.startEarly();
      return result;
    }

    if (this.startedEarly) throw startedTooEarly(layer.fn);
    layer.learn(profile, 'generator');
    either.verdict = 'next';
    either.end();
    // A generator that was given a proxy for `this` is left unstarted.
    if (either.self !== ctx) return layer.callLegacy(callee, ctx, next);
    if (either.argument === ctx) return layer.finishAsCalled(result, ctx, next);
    return layer.finish(result, ctx, next);
  }

  private startEarly(): void {
    if (!this.usedThis || !this.mayStartEarly || this.either.verdict || this.next.started) return;
    this.startedEarly = true;
    void this.next.start();
  }

  private conclude(value: unknown): unknown {
    const { layer, profile, ctx } = this.call;
    const { verdict } = this.either;
    if (profile.style === 'generator') return value;
    if (verdict === 'context') {
      layer.learn(profile, 'modern', profile.uncertain);
      if (this.startedEarly) throw startedTooEarly(layer.fn);
      if (value !== this.watch.value && isUnrun(value, ctx)) throw droppedGenerator(layer.fn);
      return value;
    }

    if (isUnrun(value, ctx)) {
      this.either.verdict = 'next';
      const takeBack =
        this.either.argument === ctx ? lendNext(ctx as object, this.next) : undefined;
      return layer.finishLate(value, ctx, this.next).finally(takeBack);
    }
    if (verdict || this.startedEarly) {
      layer.learn(profile, profile.goesOnUnasked ? legacyStyle(layer.placement) : 'thenable');
    } else if (profile.goesOnUnasked) {
      return this.next.start().then(() => value);
    }
    return value;
  }
}
