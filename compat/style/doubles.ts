import { types } from 'node:util';
import type { Callable } from '../types';
import { ALL_FUNCTIONS, functionAppliedBy } from './closures';

const VITEST = Symbol.for('tinyspy:spy');
/** What `vi.fn()` runs, which is no handler of koa-router 5's eager kind. */
const VITEST_BLANK = /^function\(\) \{\}$/;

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
  /** One for each `withArgs`. */
  fakes?: SinonDouble[];
}

/** A mock of Jest, Vitest or node:test. */
interface Mock extends Callable {
  _isMockFunction?: boolean;
  getMockImplementation?(): Callable | undefined;
  mock?: { mockImplementation?: unknown };
  [VITEST]?: { getOriginal?(): Callable | undefined };
}

/** What `jest.spyOn` gives its mock to run, until a test gives it something else. */
const JEST_SPY = /^function \(\) \{\s*return original\.apply\(this, arguments\);\s*\}$/;
const spiedByJest = new WeakMap<Callable, Callable | undefined>();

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
  if (Object.hasOwn(fn, VITEST)) {
    // Unlike Jest's, this method knows of what is queued for one call.
    const inner = (fn as Mock).getMockImplementation?.() ?? (fn as Mock)[VITEST]!.getOriginal?.();
    if (!inner) return fn;
    return VITEST_BLANK.test(Function.prototype.toString.call(inner))
      ? undefined
      : functionBehind(inner);
  }
  if (!isSinonsOwn(fn)) return fn;
  if (!fn.behaviors) {
    // Up to Sinon 2, a stub that is given a function is a spy on it, and `wrappedMethod` is unused.
    const spied = spiedBy(fn);
    return spied ? functionBehind(spied) : fn;
  }
  // What `withArgs` will choose depends on arguments that depend on the answer.
  if (fn.fakes?.length) return fn;
  const inner = nextFakeOf(fn);
  return inner && functionBehind(inner);
}

/** What a double runs unless its arguments, or a queue that Jest does not show, choose another. */
export function functionLikelyBehind(fn: Callable): Callable | undefined {
  if (Object.hasOwn(fn, 'isSinonProxy')) {
    const stub = fn as SinonDouble;
    return [stub, ...(stub.fakes ?? [])].map((each) => nextFakeOf(each, stub)).find(Boolean);
  }
  const likely = (fn as Mock).getMockImplementation?.();
  if (typeof likely !== 'function') return undefined;
  if (!JEST_SPY.test(Function.prototype.toString.call(likely))) return likely;
  if (!spiedByJest.has(likely)) spiedByJest.set(likely, functionAppliedBy(likely, ALL_FUNCTIONS));
  return spiedByJest.get(likely);
}

function nextFakeOf(stub: SinonDouble, { wrappedMethod } = stub): Callable | undefined {
  const forThisCall = stub.behaviors?.[stub.callCount];
  const behaviour = forThisCall?.isPresent?.() ? forThisCall : stub.defaultBehavior;
  return behaviour?.fakeFn ?? (behaviour?.callsThrough ? wrappedMethod : undefined);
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
