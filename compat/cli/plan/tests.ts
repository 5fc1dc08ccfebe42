import type { Fn } from '../analysis/flow/functions';
import type { TestRunner, TestUse } from '../analysis/flow/uses';

/** Whether the runner gives this test or hook a callback. One that is not known is taken for Mocha. */
export function takesDone(
  { params }: Fn,
  { takesRow }: TestUse,
  runner: TestRunner | undefined,
): boolean {
  if (takesRow || runner === 'Vitest') return false;
  // Its first parameter is the test's context.
  return params.length > (runner === 'node:test' ? 1 : 0);
}
