import type { EventEmitter } from 'node:events';
import timers = require('node:timers');
import { inspect } from 'node:util';
import { emitError, isError } from './report';
import { nameOf } from './style';
import type { Callable } from './types';
import { claimIfUnhandled } from './unhandled';

// Taken now, before a test can fake them.
const { setImmediate } = timers;
const { nextTick } = process;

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

  override then<A, B>(
    onValue?: ((value: unknown) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.heard = true;
    return super.then(onValue, onError);
  }
}

/**
 * Watches what one call of a middleware does with `next()`. A failure that nothing catches would
 * end the process as an unhandled rejection; this reports it on the app instead.
 */
export class Watch {
  /** The promise of the call itself. */
  outcome: Promise<unknown> | undefined = undefined;
  /** What downstream resolved to. */
  value: unknown = undefined;
  private call: 'running' | 'returned' | 'threw' = 'running';
  private reported = false;

  constructor(
    private readonly fn: Callable,
    private readonly ctx: unknown,
  ) {}

  /** Wraps the promise of `next()`. */
  downstream(promise: Promise<unknown>): Promise<unknown> {
    const watched: WatchedPromise = new WatchedPromise((resolve, reject) => {
      promise.then(
        (value) => resolve((this.value = value)),
        (error: unknown) => {
          reject(error);
          this.follow(watched, error);
        },
      );
    });
    return watched;
  }

  private follow(watched: WatchedPromise, error: unknown): void {
    // With no app to tell, Node's own report is the only one.
    if (typeof (this.ctx as Reporter | undefined)?.app?.emit !== 'function') return;
    const report = (): void => this.report(error);

    // The middleware may listen at any time before it ends.
    Promise.prototype.then.call(watched, undefined, () => {});
    void Promise.resolve(this.outcome)
      .then(
        () => (this.call = 'returned'),
        (thrown) => (this.call = thrown === error ? 'threw' : 'returned'),
      )
      .then(() => watched.heard || setImmediate(() => watched.heard || report()));

    // What listens may itself be a promise that was forgotten, as in `check().then(next)`.
    nextTick(() => this.call === 'threw' || claimIfUnhandled(error, report));
  }

  private report(thrown: unknown): void {
    if (this.reported) return;
    this.reported = true;
    const ctx = this.ctx as Reporter;
    const error = isError(thrown) ? thrown : new Error(`non-error thrown: ${inspect(thrown)}`);
    // A call that is still running may be waiting for ever on what just failed.
    if (this.call === 'running' && ctx.onerror) ctx.onerror(error);
    else emitError(ctx.app!, error, ctx);

    if (ctx.app!.env === 'production' || warned.has(this.fn)) return;
    warned.add(this.fn);
    process.emitWarning(
      `middleware "${nameOf(this.fn)}" did not wait for next(), and what follows it failed. ` +
        'Write await next() or return next().',
      { code: 'KOEXIST_FORGOTTEN_AWAIT' },
    );
  }
}
