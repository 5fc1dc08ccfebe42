import { expected } from './options';

type Callback<T> = (error: Error | null, value: T) => void;

/**
 * An outcome that passes for a promise, a thunk and a generator. Of a generator it has only the
 * iterator that `yield*` asks for; the wider type lets a typed stub of a generator return it.
 */
export type Settled<T> = Promise<T> &
  Generator<never, T, unknown> &
  ((callback: Callback<T>) => void);

/** For `stub.returns(…)`: gives `value` to `yield`, `yield*`, `await` or a thunk's callback. */
export function resolved(): Settled<void>;
export function resolved<T>(value: T): Settled<T>;
export function resolved(value?: unknown): Settled<unknown> {
  return settled(Promise.resolve(value), [null, value]);
}

/** For `stub.returns(…)`: throws `error` at `yield`, `yield*` or `await`, or calls back with it. */
export function rejected<T = never>(error: unknown): Settled<T> {
  // A thunk's callback would take it for success.
  if (!error) throw expected('The argument of rejected()', 'an error', error);
  const promise = Promise.reject(error);
  promise.catch(() => {});
  return settled(promise, [error]);
}

function settled<T>(promise: Promise<T>, outcome: unknown[]): Settled<T> {
  // `co(fn)` calls a function with no callback, and waits for what it returns.
  const thunk = (callback?: (...outcome: unknown[]) => void): Promise<T> | undefined => {
    if (typeof callback !== 'function') return promise;
    callback(...outcome);
    return undefined;
  };
  return Object.assign(thunk, {
    then: promise.then.bind(promise),
    catch: promise.catch.bind(promise),
    finally: promise.finally.bind(promise),
    *[Symbol.iterator](): Generator<Promise<T>, T, T> {
      return yield promise;
    },
  }) as unknown as Settled<T>;
}
