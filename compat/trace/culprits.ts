/** Stands for every thrown value that cannot be a key, so the latest one wins. */
const PRIMITIVE = {};

/** Which middleware answers for what is noticed after all of it has finished. */
export class Culprits {
  private readonly middleware = new WeakMap<object, object>();
  private readonly failures = new WeakMap<object, unknown>();

  watch(fn: object, ctx: unknown, run: () => Promise<unknown>): Promise<unknown> {
    const request = keyOf(ctx);
    this.middleware.set(request, fn);
    const outcome = run();
    // Only a listener on the side, so that upstream resumes no later than it would untraced.
    outcome.then(undefined, (thrown: unknown) => {
      const isPassedUp = this.failures.has(request) && this.failures.get(request) === thrown;
      this.failures.set(request, thrown);
      if (!isPassedUp) this.middleware.set(keyOf(thrown), fn);
    });
    return outcome;
  }

  /** The middleware that threw a value, or the last one that a context reached. */
  of(origin: unknown): object | undefined {
    return this.middleware.get(keyOf(origin));
  }
}

function keyOf(value: unknown): object {
  return Object(value) === value ? (value as object) : PRIMITIVE;
}
