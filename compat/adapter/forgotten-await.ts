import type { EventEmitter } from 'node:events';
import type { ServerResponse } from 'node:http';
import timers = require('node:timers');
import { inspect } from 'node:util';
import { emitError, isError } from '../errors';
import type { Callable } from '../types';
import { warnOnce } from './mistakes';
import { findOrphans } from './orphans';

// Taken now, before a test can fake it.
const { setImmediate } = timers;

const RUNNING = Symbol('running');

interface Reporter {
  app?: EventEmitter & { env?: string };
  res?: ServerResponse;
  onerror?(error: unknown): void;
}

/** A promise that knows whether anything listens to it. `await` calls `then` on a subclass. */
class WatchedPromise extends Promise<unknown> {
  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  heard = false;
  /** Once it has failed: what a new listener is added through. */
  follow: ((listen: () => void) => void) | undefined = undefined;

  override then<A, B>(
    onValue?: ((value: unknown) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.heard = true;
    if (!this.follow) return super.then(onValue, onError);
    let derived!: Promise<A | B>;
    this.follow(() => (derived = super.then(onValue, onError)));
    return derived;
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
  private watched: WatchedPromise | undefined = undefined;
  private call: 'running' | 'returned' | 'threw' = 'running';
  private reported = false;

  constructor(
    private readonly fn: Callable,
    private readonly ctx: unknown,
    /** False where what follows may start unasked, so that nothing is forgotten by not waiting. */
    private readonly isAsked = false,
  ) {}

  get heard(): boolean {
    return this.watched?.heard ?? false;
  }

  /** Wraps the promise of `next()`. */
  downstream(promise: Promise<unknown>): Promise<unknown> {
    const watched: WatchedPromise = new WatchedPromise((resolve, reject) => {
      promise.then(
        (value) => {
          if (this.isAsked && (this.ctx as Reporter | undefined)?.res?.writableEnded) {
            this.cameLate(watched);
          }
          resolve((this.value = value));
        },
        (error: unknown) => this.fail(watched, error, () => reject(error)),
      );
    });
    return (this.watched = watched);
  }

  /** Downstream has finished after the response. Work that is meant to go on answers first. */
  private cameLate(watched: WatchedPromise): void {
    if (watched.heard && (this.ctx as Reporter).res!.statusCode !== 404) return;
    // If the call is still running, it was something upstream that did not wait.
    void Promise.race([this.outcome, RUNNING]).then(
      (first) =>
        first === RUNNING || this.warn('the response went out before what follows it ended'),
      () => {},
    );
  }

  private fail(watched: WatchedPromise, error: unknown, reject: () => void): void {
    // With no app to tell, Node's own report is the only one.
    if (typeof (this.ctx as Reporter | undefined)?.app?.emit !== 'function') return reject();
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
    const rescue = (reason: unknown): void => {
      if (reason !== error) throw reason;
      setImmediate(() => this.call === 'threw' || report());
    };
    watched.follow = (deliver) =>
      findOrphans(deliver, this.outcome, (orphan) => orphan.catch(rescue));
    if (watched.heard) watched.follow(reject);
    else reject();
  }

  private report(thrown: unknown): void {
    if (this.reported) return;
    this.reported = true;
    const ctx = this.ctx as Reporter;
    const error = isError(thrown) ? thrown : new Error(`non-error thrown: ${inspect(thrown)}`);
    // A call that is still running may be waiting for ever on what just failed.
    if (this.call === 'running' && ctx.onerror) ctx.onerror(error);
    else emitError(ctx.app!, error, ctx);
    if (ctx.app!.env !== 'production') this.warn('what follows it failed');
  }

  private warn(consequence: string): void {
    warnOnce(
      this.fn,
      'KOEXIST_FORGOTTEN_AWAIT',
      `did not wait for next(), and ${consequence}. Write await next() or return next().`,
    );
  }
}
