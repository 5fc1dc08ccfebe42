import { inspect } from 'node:util';
import type { Callable } from '../types';
import { isGenerator } from './generators';

// A router, a compiler, a tracing agent and `jest.spyOn` each keep the app's handler in the closure of
// a wrapper. These run a wrapper until it reads `call` or `apply` from its handler, and stop it there,
// so none of the app's code runs. The handler must be one of `holders`, or inherit from one.

/** What every function inherits from. Under Jest, mocks come from the realm of Node's own functions. */
export const ALL_FUNCTIONS: object[] = [
  ...new Set([Function.prototype, Object.getPrototypeOf(inspect)]),
];

/** For a wrapper that starts with `fn.call(this, ctx.params[…]`. */
export function functionCalledBy(wrapper: Callable, holders: object[]): Callable | undefined {
  const { call } = Function.prototype;
  let reader: Callable | undefined;
  let callee: Callable | undefined;
  // A compiled wrapper has calls of its own, so it is the last one before `params` that counts.
  const ctx = {
    get params(): never {
      callee = reader;
      throw ctx;
    },
  };
  const note = (fn: Callable): unknown => (reader = fn) && call;
  watching(holders, 'call', note, () => {
    const result: unknown = Reflect.apply(wrapper, ctx, [ctx]);
    if (isGenerator(result)) result.next();
  });
  return callee;
}

/** For a wrapper that, given no arguments, does nothing but `fn.apply(…)`. */
export function functionAppliedBy(wrapper: Callable, holders: object[]): Callable | undefined {
  let applied: Callable | undefined;
  const stop = (fn: Callable): never => {
    throw (applied = fn);
  };
  // A wrapper that is stopped inside `new Promise` rejects.
  watching(holders, 'apply', stop, () => Promise.resolve(wrapper()).catch(() => {}));
  return applied;
}

/** Gives the way back, or nothing if `holder` cannot be changed. */
export function replace(
  holder: object,
  key: string,
  member: PropertyDescriptor,
): (() => void) | undefined {
  const own = Object.getOwnPropertyDescriptor(holder, key);
  if (!Reflect.defineProperty(holder, key, { ...member, configurable: true })) return undefined;
  return () =>
    own ? Reflect.defineProperty(holder, key, own) : Reflect.deleteProperty(holder, key);
}

function watching(
  holders: object[],
  key: string,
  onRead: (fn: Callable) => unknown,
  run: () => unknown,
): void {
  const spy = {
    get(this: Callable): unknown {
      return onRead(this);
    },
  };
  const restorers = holders.map((holder) => replace(holder, key, spy));
  try {
    if (restorers.every(Boolean)) run();
  } catch {
    // That is how it is stopped.
  } finally {
    for (const restore of restorers) restore?.();
  }
}
