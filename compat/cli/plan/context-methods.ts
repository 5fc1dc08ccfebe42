import type { Wait } from '../analysis/flow/wait';
import type { Libraries } from './libraries';
import { isAsyncFunction, isContext, type Decisions } from './values';

/**
 * Whether the wait is for a method that the app itself gives the context, and that is async now.
 * The flow cannot tell, since any middleware may give a context anything.
 */
export function callsOwnMethod(
  { operand: { method, receiver, cell } }: Wait,
  decisions: Decisions,
  libraries: Libraries,
): boolean {
  if (!method || !receiver || !isContext(receiver)) return false;
  const given = cell.flow.byName(method);
  return (
    given.isAll((value) => isAsyncFunction(value, decisions)) && !libraries.mayExtendContext(method)
  );
}
