import type { Callable } from '../types';

/**
 * The function that `wrapper` keeps in its closure, where all that it does with no arguments is
 * `fn.apply(…)`. It is stopped as it reads `apply` from `holder`, which must be among that
 * function's prototypes, so no other code runs.
 */
export function functionAppliedBy(wrapper: Callable, holder: object): Callable | undefined {
  let applied: Callable | undefined;
  const restore = replaceApply(holder, {
    get(this: Callable): never {
      // eslint-disable-next-line @typescript-eslint/no-this-alias -- the receiver is what we came for
      applied = this;
      throw applied;
    },
  });
  try {
    if (restore) wrapper();
  } catch {
    // That is `apply`.
  } finally {
    restore?.();
  }
  return applied;
}

/** Gives the way back, or nothing if `holder` cannot be changed. */
export function replaceApply(holder: object, apply: PropertyDescriptor): (() => void) | undefined {
  const own = Object.getOwnPropertyDescriptor(holder, 'apply');
  if (!Reflect.defineProperty(holder, 'apply', { ...apply, configurable: true })) return undefined;
  return () =>
    own ? Reflect.defineProperty(holder, 'apply', own) : Reflect.deleteProperty(holder, 'apply');
}
