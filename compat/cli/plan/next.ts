import { Fn } from '../analysis/flow/functions';
import type { Use } from '../analysis/flow/uses';
import { waitOf, type Fault, type Handover, type Operand, type Wait } from '../analysis/flow/wait';
import { LEGACY_NEXT } from '../analysis/models/context';
import { nextIndex } from '../analysis/models/handlers';
import { looksLikeMiddleware } from './coroutines';
import { formOf } from './forms';
import type { Decisions } from './values';

// A generator yields `next`, and an async function calls it. So a handler changes together with
// each helper that it hands `next` to.

/** Where a handler has its `next`, or a helper that each of its callers hands one. */
export function nextParamOf(fn: Fn): number | undefined {
  const form = formOf(fn);
  if (form) return nextIndex(fn, form);
  const index = fn.params.findIndex(({ cell }, at) => cell.has(LEGACY_NEXT) || mayBeNext(fn, at));
  const isHanded = index !== -1 && fn.uses.every((use) => handoverBy(use, index));
  return isHanded ? index : undefined;
}

/** Whether it yields what seeming middleware hands it, and so should wait until that is known. */
function mayBeNext({ body, uses }: Fn, index: number): boolean {
  const isByMiddleware = (use: Use): boolean => {
    const handover = handoverBy(use, index);
    return handover !== undefined && looksLikeMiddleware(waitOf(handover.operand)!.owner!);
  };
  return body!.waits.some(({ param }) => param === index) && uses.some(isByMiddleware);
}

function handoverBy(use: Use, argument: number): Handover | undefined {
  if (use.kind !== 'call') return undefined;
  const { site, via } = use.call;
  if (!site.operand || via !== (site.method === 'call' ? 'call' : undefined)) return undefined;
  return waitOf(site.operand)?.handovers?.find(
    (each) => each.operand === site.operand && each.argument === argument,
  );
}

/** Whether this yield runs the `next` of its generator, or lends it to other middleware. */
export function takesNext({ owner, param }: Wait): boolean {
  return param !== undefined && param === nextParamOf(owner!);
}

/** The branches of this yield that are the `next` of its generator, or hand it to a helper. */
export function handoversOfNext({ owner, handovers }: Wait): Handover[] {
  return handovers?.filter(({ param }) => param === nextParamOf(owner!)) ?? [];
}

/** The branches of a yield, but for those that are its generator's `next`, and become a call of it. */
export function otherBranches(wait: Wait): Operand[] {
  const own = handoversOfNext(wait).filter(({ argument }) => argument === undefined);
  if (own.length === 0) return [wait.operand];
  return branchesOf(wait.operand).filter(
    (branch) => !own.some(({ operand }) => operand === branch),
  );
}

function branchesOf(operand: Operand): Operand[] {
  const { shape, parts } = operand;
  return shape === 'choice' && parts.length > 1 ? parts.flatMap(branchesOf) : [operand];
}

/** Whether a handler would miss its `next`, were it called without one. */
export function usesItsParams(fn: Fn): boolean {
  const usesNext = (wait: Wait): boolean => takesNext(wait) || handoversOfNext(wait).length > 0;
  return fn.params.length > 1 || fn.body!.waits.some(usesNext);
}

/** Why a generator cannot take a `next` that is a function, or hand one on. */
export function handoverFaults(fn: Fn, decisions: Decisions): (Fault | undefined)[] {
  const given = fn.body!.waits.flatMap(handoversOfNext).map((each) => givingFault(each, decisions));
  const next = formOf(fn) ? undefined : nextParamOf(fn);
  if (next === undefined) return given;
  if (fn.allArguments) return [...given, { reason: 'It reads its arguments by position' }];
  const taken = fn.uses.map((use) => takingFault(handoverBy(use, next)!, decisions));
  return [...given, fn.body!.nextFaults[next], ...taken];
}

function givingFault({ operand, argument }: Handover, decisions: Decisions): Fault | undefined {
  if (argument === undefined) return undefined;
  const site = operand.site!;
  const takesIt = (callee: unknown): boolean =>
    callee instanceof Fn &&
    decisions.isConverted(callee) &&
    !formOf(callee) &&
    nextParamOf(callee) === argument;
  if (site.callees.length > 0 && site.callees.every(takesIt)) return undefined;
  return { reason: 'It hands next to a function that cannot change with it', place: site };
}

function takingFault({ operand, param }: Handover, decisions: Decisions): Fault | undefined {
  const owner = waitOf(operand)!.owner!;
  if (decisions.isConverted(owner) && nextParamOf(owner) === param) return undefined;
  return {
    reason: 'It is given the next of a function that stays a generator',
    place: operand.site,
  };
}
