import type { EventEmitter } from 'node:events';
import type { ServerResponse } from 'node:http';
import timers = require('node:timers');
import { inspect } from 'node:util';
import { emitError, isError } from '../errors';
import type { Callable } from '../types';
import { SETTLED } from './drive';
import { warnOnce } from './mistakes';
import { findOrphans } from './orphans';
import { WatchedPromise } from './watched-promise';

// Taken now, before a test can fake them.
const { setImmediate, setTimeout } = timers;

const RUNNING = Symbol('running');
/** How long a call that is still running has to turn to a failed promise of its own making. */
const PATIENCE_MS = 1000;

interface Reporter {
  app?: EventEmitter & { env?: string };
  res?: ServerResponse;
  onerror?(error: unknown): void;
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
  private failure: Failure | undefined = undefined;

  constructor(
    readonly fn: Callable,
    readonly ctx: unknown,
    /** False where what follows may start unasked, so that nothing is forgotten by not waiting. */
    private readonly isAsked = false,
    /** Its text shows a use of `next` that it does not wait for. */
    readonly leavesNext = false,
  ) {}

  get heard(): boolean {
    return this.watched?.heard ?? false;
  }

  /** Wraps the promise of `next()`. */
  downstream(promise: Promise<unknown>): Promise<unknown> {
    return (this.watched = new WatchedPromise(
      promise,
      (watched, error, reject) => {
        // With no app to tell, Node's own report is the only one.
        if (typeof (this.ctx as Reporter | undefined)?.app?.emit !== 'function') return reject();
        (this.failure = new Failure(this, error)).deliver(watched, reject);
      },
      (chained, error, reject) => {
        if (this.failure && this.failure.error === error) this.failure.passOn(chained);
        reject();
      },
      (value) => this.succeed(value),
    ));
  }

  private succeed(value: unknown): void {
    this.value = value;
    const res = (this.ctx as Reporter | undefined)?.res;
    if (!this.isAsked || !res?.writableEnded) return;
    // It ended after the response. Work that is meant to go on answers first.
    if (this.heard && res.statusCode !== 404) return;
    // If the call is still running, it was something upstream that did not wait.
    void Promise.race([this.outcome, RUNNING]).then(
      (first) =>
        first === RUNNING || warn(this.fn, 'the response went out before what follows it ended'),
      () => {},
    );
  }
}

/** What follows a watched call has failed. A call that is waiting for that is left to it. */
class Failure {
  private call: 'running' | 'returned' | 'threw' = 'running';
  private readonly ended: Promise<unknown>;
  private isReported = false;

  constructor(
    private readonly watch: Watch,
    readonly error: unknown,
  ) {
    this.ended = Promise.resolve(watch.outcome).then(
      () => (this.call = 'returned'),
      (thrown) => (this.call = thrown === error ? 'threw' : 'returned'),
    );
  }

  /** Rejects the promise of `next()`, a microtask on, when `call` shows whether it had ended. */
  deliver(watched: WatchedPromise, reject: () => void): void {
    void SETTLED.then(() => {
      if (watched.heard) return this.follow(reject);
      this.reportIfUnheard(watched, () => this.ended);
      reject();
    });
  }

  /** The failure has reached a promise that the middleware chained to that of `next()`. */
  passOn(chained: WatchedPromise): void {
    if (!chained.heard) this.reportIfUnheard(chained, () => this.endedOrStuck());
  }

  /** What listens may itself be a promise that was forgotten, as in `check().then(next)`. */
  private follow(deliver: () => void): void {
    if (this.call === 'running' && !this.watch.leavesNext) return deliver();
    findOrphans(deliver, this.watch.outcome, (reason) => {
      void this.endedOrStuck().then(() => this.report(reason));
    });
  }

  /** The middleware may listen at any time before it ends. */
  private reportIfUnheard(watched: WatchedPromise, lastChance: () => Promise<unknown>): void {
    watched.silence();
    watched.follow = (listen) => this.follow(listen);
    const check = (): unknown => watched.heard || this.report();
    setImmediate(() => watched.heard || lastChance().then(() => setImmediate(check)));
  }

  /** `new Promise((resolve) => next().then(resolve))` waits for ever on what has just failed. */
  private endedOrStuck(): Promise<unknown> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, PATIENCE_MS);
      void this.ended.then(() => resolve(timer.close()));
    });
  }

  private report(thrown = this.error): void {
    if (this.isReported || this.call === 'threw') return;
    this.isReported = true;
    const ctx = this.watch.ctx as Reporter;
    const error = isError(thrown) ? thrown : new Error(`non-error thrown: ${inspect(thrown)}`);
    if (this.call === 'running' && ctx.onerror) ctx.onerror(error);
    else emitError(ctx.app!, error, ctx);
    if (ctx.app!.env !== 'production') warn(this.watch.fn, 'what follows it failed');
  }
}

function warn(fn: Callable, consequence: string): void {
  warnOnce(
    fn,
    'KOEXIST_FORGOTTEN_AWAIT',
    `did not wait for next(), and ${consequence}. Write await next() or return next().`,
  );
}
