import { types } from 'node:util';
import type { Callable } from '../types';

interface Behaviour {
  fakeFn?: Callable;
  callsThrough?: boolean;
  isPresent?(): boolean;
}

/** The parts of a Sinon spy, stub or fake that say what its next call will run. */
interface SinonDouble extends Callable {
  id?: string;
  invoke?: Callable;
  callCount: number;
  wrappedMethod?: Callable;
  behaviors?: (Behaviour | undefined)[];
  defaultBehavior?: Behaviour | null;
  fakes?: unknown[];
}

/** A mock of Jest, Vitest or node:test. */
interface Mock extends Callable {
  _isMockFunction?: boolean;
  getMockImplementation?(): Callable | undefined;
  mock?: { mockImplementation?: unknown };
}

/** A function that records its calls, and may run something else at each. */
export function isDouble(fn: Callable): boolean {
  if (Object.hasOwn(fn, 'isSinonProxy') || (fn as Mock)._isMockFunction === true) return true;
  return types.isProxy(fn) && typeof (fn as Mock).mock?.mockImplementation === 'function';
}

/**
 * The function that the next call of `fn` is sure to run: `fn` itself where that does not show, and
 * nothing for a stub that only gives a canned answer.
 */
export function functionBehind(fn: Callable): Callable | undefined {
  if (!isSinonsOwn(fn)) return fn;
  if (!fn.behaviors) {
    // Up to Sinon 2, a stub that is given a function is a spy on it, and `wrappedMethod` is unused.
    const spied = spiedBy(fn);
    return spied ? functionBehind(spied) : fn;
  }
  // What `withArgs` will choose depends on arguments that depend on the answer.
  if (fn.fakes?.length) return fn;

  const forThisCall = fn.behaviors[fn.callCount];
  const behaviour = forThisCall?.isPresent?.() ? forThisCall : fn.defaultBehavior;
  const inner = behaviour?.fakeFn ?? (behaviour?.callsThrough ? fn.wrappedMethod : undefined);
  return inner && functionBehind(inner);
}

/** What a double runs unless something else is queued, which Jest does not tell. */
export function functionLikelyBehind(fn: Callable): Callable | undefined {
  const likely =
    (fn as Mock).getMockImplementation?.() ?? (fn as SinonDouble).defaultBehavior?.fakeFn;
  return typeof likely === 'function' ? likely : undefined;
}

/** A tracing wrapper copies a spy's properties, but to call it would be to call the handler. */
function isSinonsOwn(fn: Callable): fn is SinonDouble {
  return (
    Object.hasOwn(fn, 'isSinonProxy') && Function.prototype.toString.call(fn).includes('.invoke(')
  );
}

/** A spy shows its function only to its own `invoke`, so this stands in for that, for one call. */
function spiedBy(spy: SinonDouble): Callable | undefined {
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
