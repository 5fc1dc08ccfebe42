import { Fn, functionOf } from '../analysis/flow/functions';
import { List } from '../analysis/flow/objects';
import { usesOf, type Use } from '../analysis/flow/uses';
import { Primitive, type Exit } from '../analysis/flow/value';
import type { Fault, Wait } from '../analysis/flow/wait';
import { LEGACY_NEXT } from '../analysis/models/context';
import { awaitingFor, driverIn, needsDriver, wraps } from './awaits';
import { directCallFault, formOf, signatureFault, takesNext, usesItsParams } from './handlers';
import { canYieldInstead, isRewritten, startFault } from './order';
import { takesDone } from './tests';
import { keepsThenable } from './thenables';
import { isConvertedFunction, type Decisions } from './values';

const UNUSED: Exit = { how: '' };

/** Each reason why a generator has to stay one, given what is decided for the others. */
export function obstaclesTo(fn: Fn, decisions: Decisions): Fault[] {
  const { fault, waits } = fn.body!;
  const form = formOf(fn);
  const faults = [
    fault,
    decisions.typeFault(fn),
    form && signatureFault(fn, form),
    decisions.isUnused(fn) ? decisions.unseenFault(UNUSED) : undefined,
    ...usesOf(fn, 'iterate').map((use) => useFault(fn, use, decisions)),
    ...fn.uses.map((use) => (use.kind === 'iterate' ? undefined : useFault(fn, use, decisions))),
    ...waits.map((wait) => waitFault(fn, wait, decisions)),
    ...waits.map((wait) => helperFault(wait, decisions)),
    ...decisions.blindDelegationsTo(fn.name).map((wait) => blindFault(wait, decisions)),
  ];
  return faults.filter((each) => each !== undefined);
}

function blindFault(wait: Wait, decisions: Decisions): Fault | undefined {
  if (decisions.isConverted(wait.owner!)) return undefined;
  const doubt = canYieldInstead(wait, decisions) ? 'unseenCaller' : undefined;
  return { reason: 'A generator that stays may call it with yield*', place: wait.place, doubt };
}

function useFault(fn: Fn, use: Use, decisions: Decisions): Fault | undefined {
  switch (use.kind) {
    case 'handler':
      return undefined;
    case 'escape':
      return decisions.unseenFault(use.exit);
    case 'iterate':
      return { reason: 'It is also stepped or looped over', place: use.place };
    case 'test': {
      if (formOf(fn)) return { reason: 'It is both a handler and a test', place: use.place };
      const runner = decisions.runnerOf(use);
      if (!takesDone(fn, use, runner)) return undefined;
      return {
        reason: `It takes done, and ${runner ?? 'Mocha'} refuses that of an async function`,
      };
    }
    case 'yield':
      return uncalledFault(fn, use, decisions);
    case 'call':
      return (
        (formOf(fn) && directCallFault(fn, use.call, decisions)) ??
        startFault(use.call.site, decisions)
      );
  }
}

/** co would take an async function for a thunk, and wait for ever. So the yield must call it. */
function uncalledFault(
  fn: Fn,
  { wait, isAlone, isBound }: Extract<Use, { kind: 'yield' }>,
  decisions: Decisions,
): Fault | undefined {
  const form = formOf(fn);
  const canCall =
    isAlone &&
    wait.kind !== 'yield*' &&
    isRewritten(wait, decisions) &&
    (!form || (form === 'middleware' && !isBound && !usesItsParams(fn))) &&
    wait.operand.cell.isAll(
      (value) => isConvertedFunction(value, decisions) && formOf(functionOf(value)!) === form,
    );
  // `toPromise` calls an async function that takes no callback.
  const canWrap =
    !form && fn.params.length === 0 && wait.kind !== 'yield*' && isRewritten(wait, decisions);
  if (canCall || canWrap) return undefined;
  return {
    reason: 'It is yielded without being called, where a call cannot be added',
    place: wait.place,
  };
}

function waitFault(fn: Fn, wait: Wait, decisions: Decisions): Fault | undefined {
  const { operand, place } = wait;
  const fault = (reason: string): Fault => ({ reason, place });
  if (takesNext(wait)) {
    const lendsToPlainFunction = operand.site?.callees.some(
      (callee) => callee instanceof Fn && (!callee.body || formOf(callee) !== 'middleware'),
    );
    return lendsToPlainFunction
      ? fault('It gives next to a function that is no middleware')
      : undefined;
  }
  if (operand.cell.has(LEGACY_NEXT)) return fault("It yields another function's next");

  if (wait.kind === 'yield*') {
    if (operand.cell.values.some((value) => value instanceof List || value instanceof Primitive)) {
      return fault('It uses yield* on something other than a generator');
    }
    if (keepsThenable(wait))
      return fault('Its yield* may give a promise or a query, which await would unwrap');
  }
  if (needsDriver(wait, awaitingFor(wait, decisions)) && !driverIn(fn)) {
    return fault(
      "It yields something that reads co's this, which an async function cannot pass on",
    );
  }
  return undefined;
}

function helperFault(wait: Wait, decisions: Decisions): Fault | undefined {
  if (decisions.hasHelpers(wait.place.path)) return undefined;
  const awaiting = awaitingFor(wait, decisions);
  if (!wraps(awaiting) && awaiting.as !== 'converted') return undefined;
  return {
    reason:
      'It needs a helper from koexist, which its package cannot import. Install koexist there',
    place: wait.place,
  };
}
