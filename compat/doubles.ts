import type { Callable } from './types';

interface Behaviour {
  fakeFn?: Callable;
  callsThrough?: boolean;
  isPresent?(): boolean;
}

/** The parts of a Sinon spy, stub or fake that say what its next call will run. */
interface Double extends Callable {
  id?: string;
  invoke?: Callable;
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
  if (!fn.behaviors) {
    const spied = fn.wrappedMethod ?? spiedBy(fn);
    return spied ? functionBehind(spied) : fn;
  }

  const forThisCall = fn.behaviors[fn.callCount];
  const behaviour = forThisCall?.isPresent?.() ? forThisCall : fn.defaultBehavior;
  const inner = behaviour?.fakeFn ?? (behaviour?.callsThrough ? fn.wrappedMethod : undefined);
  if (inner) return functionBehind(inner);
  // What `withArgs` will choose depends on arguments that depend on the answer.
  return fn.fakes?.length ? fn : undefined;
}

/** A spy shows its function only to its own `invoke`, so this stands in for that, for one call. */
function spiedBy(spy: Double): Callable | undefined {
  // A fake hands over a wrapper of Sinon's, whose text says nothing.
  if (!spy.id?.startsWith('spy#') || typeof spy.invoke !== 'function') return undefined;
  const { invoke } = spy;
  if (!Reflect.set(spy, 'invoke', (spied: unknown) => spied)) return undefined;
  try {
    const spied = spy();
    return typeof spied === 'function' ? (spied as Callable) : undefined;
  } finally {
    spy.invoke = invoke;
  }
}
