import type { EventEmitter } from 'node:events';
import timers = require('node:timers');
import { inspect } from 'node:util';
import { emitError, isError } from './report';
import { nameOf } from './style';
import type { Callable } from './types';

// Taken now, before a test can fake it.
const { setImmediate } = timers;

const warned = new WeakSet<Callable>();

interface Reporter {
  app?: EventEmitter & { env?: string };
  onerror?(error: unknown): void;
}

/** A promise that knows whether anything listens to it. `await` calls `then` on a subclass. */
class WatchedPromise extends Promise<unknown> {
  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  heard = false;
  watch: Watch | undefined = undefined;

  override then<A, B>(
    onValue?: ((value: unknown) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.heard = true;
    const derived = super.then(onValue, onError);
    return (this.watch?.chain(derived) ?? derived) as Promise<A | B>;
  }
}

/**
 * Watches what one call of a middleware does with `next()`. A failure that nothing listens for
 * would end the process as an unhandled rejection; this reports it on the app instead.
 */
export class Watch {
  /** The promise of the call itself. */
  outcome: Promise<unknown> | undefined = undefined;
  /** What downstream resolved to. */
  value: unknown = undefined;

  constructor(
    private readonly fn: Callable,
    private readonly ctx: unknown,
  ) {}

  /** Wraps the promise of `next()`, which the middleware may listen to any time before it ends. */
  downstream(promise: Promise<unknown>): Promise<unknown> {
    return this.wrap(promise, true);
  }

  /** Wraps a promise made with `next().then()`. The middleware may be waiting on it forever. */
  chain(promise: Promise<unknown>): Promise<unknown> {
    return this.wrap(promise, false);
  }

  private wrap(promise: Promise<unknown>, isDownstream: boolean): Promise<unknown> {
    const watched: WatchedPromise = new WatchedPromise((resolve, reject) => {
      promise.then(
        (value) => resolve(isDownstream ? (this.value = value) : value),
        (error: unknown) => {
          reject(error);
          if (!watched.heard) this.unheard(watched, error, isDownstream);
        },
      );
    });
    watched.watch = this;
    return watched;
  }

  private unheard(watched: WatchedPromise, error: unknown, waitForCall: boolean): void {
    Promise.prototype.then.call(watched, undefined, () => {});
    let callEnded = false;
    const check = (): void => {
      if (!watched.heard) this.report(error, callEnded);
    };
    const onCallEnd = (): void => {
      callEnded = true;
      if (waitForCall) setImmediate(check);
    };
    Promise.resolve(this.outcome).then(onCallEnd, onCallEnd);
    if (!waitForCall) setImmediate(check);
  }

  private report(thrown: unknown, callEnded: boolean): void {
    const ctx = this.ctx as Reporter | undefined;
    if (typeof ctx?.app?.emit !== 'function') {
      void Promise.reject(thrown); // With no app to tell, Node's own report is the only one.
      return;
    }
    const error = isError(thrown) ? thrown : new Error(`non-error thrown: ${inspect(thrown)}`);
    if (callEnded || !ctx.onerror) emitError(ctx.app, error, ctx);
    else ctx.onerror(error);

    if (ctx.app.env === 'production' || warned.has(this.fn)) return;
    warned.add(this.fn);
    process.emitWarning(
      `middleware "${nameOf(this.fn)}" did not wait for next(), and what follows it failed. ` +
        'Write await next() or return next().',
      { code: 'KOEXIST_FORGOTTEN_AWAIT' },
    );
  }
}
