import type { BehaviourId } from '../behaviours';

/** What the library tells `koexist trace`. Each call finds its own place in the user's code. */
export interface Recorder {
  /** `app.use(fn)` is running, with a function of any style. */
  registered(fn: object): void;
  /** `fn` is middleware in a Koa 1 style. A router's handler is seen after it was registered. */
  legacy(fn: object): void;
  /** `run` runs the middleware `fn`, and its promise is given back as it is. */
  running(
    fn: object,
    ctx: unknown,
    run: () => Promise<unknown>,
    /** The style that `legacy()` or `modern()` stated. */
    declared?: string,
  ): Promise<unknown>;
  /**
   * Koa 3 would have answered otherwise here. Once the user's code has left the stack, `origin` leads
   * back to it: a thrown value, an Error made at the place, or else the context.
   */
  differs(id: BehaviourId, origin?: unknown): void;
  /** `toPromise(value)` is running. */
  received(value: unknown): void;
}
