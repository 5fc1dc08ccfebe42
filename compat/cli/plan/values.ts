import type { Cell } from '../analysis/flow/cell';
import { functionOf, type Fn } from '../analysis/flow/functions';
import { Generated, Settling } from '../analysis/flow/pending';
import type { TestRunner, TestUse } from '../analysis/flow/uses';
import { NOTHING, Primitive, type Exit, type Value } from '../analysis/flow/value';
import type { Fault, Wait } from '../analysis/flow/wait';
import { CONTEXT } from '../analysis/models/context';
import { Made } from '../analysis/models/containers';
import { Routes } from '../analysis/models/routers';

/** Which generators are to become async. */
export interface Decisions {
  /** Whether a generator may change though its callers cannot be seen. */
  readonly mayWaive: boolean;
  isCoroutine(fn: Fn): boolean;
  /** Whether nothing in the project is seen to run it. */
  isUnused(fn: Fn): boolean;
  mayBeIterator(fn: Fn): boolean;
  isConverted(fn: Fn): boolean;
  /** The generators that an unknown `object.name()` may mean. */
  named(name: string | undefined): Fn[];
  /** Each `yield* object.method()` of an object that is not known, as from a framework's loader. */
  blindDelegationsTo(method: string): Wait[];
  /** Why it matters that a generator leaves the code that can be read. */
  unseenFault(exit: Exit, fn: Fn): Fault;
  /** Why TypeScript might refuse it once it is async. */
  typeFault(fn: Fn): Fault | undefined;
  /** What runs a test, if that is known. */
  runnerOf(use: TestUse): TestRunner | undefined;
  /** Whether the project gives the global `Promise` a class of its own. */
  readonly replacesPromise: boolean;
  /** Whether the file may be changed. */
  isTarget(path: string): boolean;
  /** Whether `Promise` is the built-in one in this file. */
  hasPromise(path: string): boolean;
  /** Whether the file can import `toPromise` and `convert`. */
  hasHelpers(path: string): boolean;
}

/** Whether it is a promise or a library's thenable, once the generators are converted. */
export function isPromise(value: Value, decisions: Decisions): boolean {
  if (value instanceof Generated) return decisions.isConverted(value.fn);
  return value instanceof Settling || value.settlesTo !== undefined;
}

/** Whether `Promise.all` does with it what co does with an item of an array. */
export function needsNoStart(value: Value, decisions: Decisions): boolean {
  return value instanceof Primitive || value === NOTHING || isPromise(value, decisions);
}

/** Whether it is work that does nothing until co starts it. */
export function isLazy(value: Value, decisions: Decisions): boolean {
  if (value instanceof Generated) return !decisions.isConverted(value.fn);
  return functionOf(value) !== undefined;
}

export function isConvertedFunction(value: Value, decisions: Decisions): boolean {
  const fn = functionOf(value);
  return fn?.body !== undefined && decisions.isConverted(fn);
}

export function isAsyncFunction(value: Value, decisions: Decisions): boolean {
  if (value instanceof Made) return value.style() === 'async';
  if (value instanceof Routes) return value.router.style() === 'async';
  return Boolean(functionOf(value)?.isAsync) || isConvertedFunction(value, decisions);
}

export function isContext(cell: Cell): boolean {
  return cell.isAll((value) => value === CONTEXT);
}
