import { Bound, functionOf, type Fn } from '../analysis/flow/functions';
import { Generated } from '../analysis/flow/pending';
import { List } from '../analysis/flow/objects';
import { NOTHING, Opaque } from '../analysis/flow/value';
import type { Wait } from '../analysis/flow/wait';
import { CONTEXT } from '../analysis/models/context';
import type { Awaiting, Driver } from './edits';
import { formOf } from './forms';
import { reachesOnlyHandlers } from './handlers';
import { otherBranches, takesNext } from './next';
import { lazyItems } from './order';
import { isPlainAwait } from './runners';
import { isContext, isConvertedFunction, isPromise, needsNoStart, type Decisions } from './values';

/** The plainest code that does what co does with this operand. */
export function awaitingFor(wait: Wait, decisions: Decisions): Awaiting {
  const { operand } = wait;
  const { cell, site } = operand;
  if (takesNext(wait)) {
    if (!site) return { as: 'next' };
    return { as: reachesOnlyHandlers({ site }, decisions) ? 'value' : 'converted' };
  }
  const arePromises = otherBranches(wait).every((branch) =>
    branch.cell.isAll((value) => isPromise(value, decisions)),
  );
  if (isPlainAwait(wait) || arePromises) return { as: 'value' };
  if (cell.isAll((value) => isConvertedFunction(value, decisions))) {
    return { as: 'call', driverAs: driverAs(wait) };
  }

  const wrapped = isListOfPromises(wait, decisions) ? [] : lazyItems(operand, decisions);
  return wrapped ? { as: 'all', wrapped } : { as: 'wrapped' };
}

/** How functions that were yielded uncalled get co's context. */
function driverAs({ operand }: Wait): 'this' | 'argument' | undefined {
  const unbound = operand.cell.values.filter((value) => !(value instanceof Bound)) as Fn[];
  if (unbound.some(formOf)) return 'argument';
  const mayReadThis = ({ usesThis, body }: Fn): boolean =>
    usesThis ||
    body!.readsDriver.values.length > 0 ||
    body!.waits.some(({ operand }) =>
      operand.cell.values.some((value) => value instanceof Opaque && !value.settlesTo),
    );
  return unbound.some(mayReadThis) ? 'this' : undefined;
}

function isListOfPromises({ operand, place }: Wait, decisions: Decisions): boolean {
  if (!decisions.hasPromise(place.path)) return false;
  const { shape, parts } = operand.isHeld ? operand.parts[0]! : operand;
  // Only an array's `map` is given a callback that makes generator objects.
  if (shape === 'map' && parts[0]!.cell.isAll((value) => value instanceof Generated)) {
    return parts[0]!.cell.isAll((value) => isPromise(value, decisions));
  }
  return operand.cell.isAll(
    (value) => value instanceof List && value.items.isAll((item) => needsNoStart(item, decisions)),
  );
}

/** Whether the rewritten wait is known to need co's context. */
export function needsDriver(wait: Wait, awaiting: Awaiting): boolean {
  if (wait.driver.values.every((value) => value === NOTHING)) return false;
  if (awaiting.as === 'call' && awaiting.driverAs === 'argument') return true;
  return takesDriver(awaiting) && wait.readsDriver.values.length > 0;
}

function takesDriver(awaiting: Awaiting): boolean {
  return wraps(awaiting) || (awaiting.as === 'call' && awaiting.driverAs !== undefined);
}

export function wraps(awaiting: Awaiting): boolean {
  return awaiting.as === 'wrapped' || (awaiting.as === 'all' && awaiting.wrapped.length > 0);
}

/** The context to pass on: always where it is needed, and the request's wherever it may be. */
export function driverFor(wait: Wait, awaiting: Awaiting): Driver | undefined {
  const { owner, operand, driver } = wait;
  if (!owner) return undefined;
  if (needsDriver(wait, awaiting)) return driverIn(owner);
  const parts =
    awaiting.as === 'all' ? awaiting.wrapped.map((at) => operand.parts[at]!) : [operand];
  const areThunks = parts.every(({ cell }) =>
    cell.isAll((value) => functionOf(value)?.isGenerator === false),
  );
  return takesDriver(awaiting) && !areThunks && driver.has(CONTEXT) ? driverIn(owner) : undefined;
}

/** How a generator, once it is async, can name the context that co ran it with. */
export function driverIn(fn: Fn): Driver | undefined {
  if (formOf(fn)) return 'context';
  const runsOnItsOwn = fn.uses.every(
    (use) =>
      use.kind === 'test' ||
      (use.kind === 'yield' && !use.isBound) ||
      (use.kind === 'call' && use.call.site.isByCo && use.call.via !== 'bind'),
  );
  if (runsOnItsOwn) return 'this';

  // A test may call a helper with a context too, and then that is the one that it means.
  if (!fn.body!.driver.has(CONTEXT)) return undefined;
  if (isContext(fn.self)) return 'this';
  const param = fn.params.find(({ cell, isStable }) => isStable && isContext(cell));
  return param && { param: param.name };
}
