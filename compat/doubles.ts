import type { Callable } from './types';

interface Behaviour {
  fakeFn?: Callable;
  callsThrough?: boolean;
  isPresent?(): boolean;
}

/** The parts of a Sinon spy, stub or fake that say what its next call will run. */
interface Double extends Callable {
  callCount: number;
  wrappedMethod?: Callable;
  behaviors?: (Behaviour | undefined)[];
  defaultBehavior?: Behaviour | null;
  fakes?: unknown[];
}

export function isDouble(fn: Callable): fn is Double {
  return Object.hasOwn(fn, 'isSinonProxy');
}

/**
 * The function that the next call of `fn` will run: `fn` itself where Sinon does not tell, and
 * nothing for a stub that only gives a canned answer.
 */
export function functionBehind(fn: Callable): Callable | undefined {
  if (!isDouble(fn)) return fn;
  if (!fn.behaviors) return fn.wrappedMethod ? functionBehind(fn.wrappedMethod) : fn;

  const forThisCall = fn.behaviors[fn.callCount];
  const behaviour = forThisCall?.isPresent?.() ? forThisCall : fn.defaultBehavior;
  const inner = behaviour?.fakeFn ?? (behaviour?.callsThrough ? fn.wrappedMethod : undefined);
  if (inner) return functionBehind(inner);
  // What `withArgs` will choose depends on arguments that depend on the answer.
  return fn.fakes?.length ? fn : undefined;
}
