/** Is told of a rejection before any listener, and passes it on by calling `reject`. */
type OnError = (watched: WatchedPromise, error: unknown, reject: () => void) => void;

/** The promise of `next()`, or one chained to it. It knows whether anything listens to it. */
export class WatchedPromise extends Promise<unknown> {
  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  heard = false;
  /** For one that was rejected with no listener: what a later one is added through. */
  follow: ((listen: () => void) => void) | undefined = undefined;

  constructor(
    source: Promise<unknown>,
    onError: OnError,
    /** The same, for the promises that `then` and `catch` make of this one. */
    private readonly onChainedError: OnError,
    onValue?: (value: unknown) => void,
  ) {
    super((resolve, reject) => {
      source.then(
        onValue ? (value) => resolve((onValue(value), value)) : resolve,
        (error: unknown) => onError(this, error, () => reject(error)),
      );
    });
  }

  override then<A, B>(
    onValue?: ((value: unknown) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    let chained!: Promise<A | B>;
    if (this.follow) this.follow(() => (chained = super.then(onValue, onError)));
    else chained = super.then(onValue, onError);
    // With both, it is another promise or a coroutine that takes the outcome over.
    if (onValue && onError) return chained;
    return new WatchedPromise(chained, this.onChainedError, this.onChainedError) as Promise<A | B>;
  }

  /** Keeps Node from reporting its rejection. That does not count as listening. */
  silence(): void {
    const { heard } = this;
    void super.then(undefined, () => {});
    this.heard = heard;
  }
}

// Every kind of listener asks for this first. `Promise` keeps `await` as quick as on any promise, and
// anything else has it call `then`.
Object.defineProperty(WatchedPromise.prototype, 'constructor', {
  get(this: WatchedPromise): unknown {
    this.heard = true;
    return this.follow ? WatchedPromise : Promise;
  },
});
