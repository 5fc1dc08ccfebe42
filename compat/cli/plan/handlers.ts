import type { Call } from '../analysis/flow/call';
import { functionOf, type Fn } from '../analysis/flow/functions';
import { Generated } from '../analysis/flow/pending';
import { usesOf, type Form } from '../analysis/flow/uses';
import type { Fault } from '../analysis/flow/wait';
import { NEXT_NAME } from '../analysis/models/context';
import { nextIndex, secondArgumentIn } from '../analysis/models/handlers';
import { formOf } from './forms';
import { takesNext, usesItsParams } from './next';
import type { Decisions } from './values';

/** Whether its `this` is some object of its own, and not the context. */
export function isBound(fn: Fn): boolean {
  return usesOf(fn, 'handler').some((use) => use.isBound);
}

/** Whether all that a call can reach are handlers that will take `(ctx, next)`. */
export function reachesOnlyHandlers(call: Pick<Call, 'site'>, decisions: Decisions): boolean {
  return call.site.result.isAll(
    (value) =>
      value instanceof Generated &&
      formOf(value.fn) === 'middleware' &&
      decisions.isConverted(value.fn),
  );
}

/** Why a handler cannot take `(ctx, next)`. */
export function signatureFault(fn: Fn, form: Form): Fault | undefined {
  const next = nextIndex(fn, form);
  const registrations = usesOf(fn, 'handler');
  for (const { registration } of registrations) {
    const objection = registration.host.objection();
    if (objection) return { reason: objection };
  }
  if (registrations.some((use) => use.registration.form !== form || use.isBound !== isBound(fn))) {
    return { reason: 'It is registered in ways that call it differently' };
  }
  if (fn.isMeasured) return { reason: 'Its length is read, and it would gain a parameter' };
  if (fn.allArguments || fn.rest) return { reason: 'It reads its arguments by position' };

  if (
    fn.returns.values.some((value) => value instanceof Generated || functionOf(value)?.isGenerator)
  ) {
    return {
      reason: 'It returns a generator that nothing runs, which is an error in async middleware',
    };
  }

  const context = form === 'captures' ? undefined : fn.params[next + 1];
  if (form !== 'captures' && fn.params.length > next + 2) {
    return { reason: 'It has more parameters than a handler is given' };
  }
  if (context && NEXT_NAME.test(context.name)) {
    return { reason: 'It takes next second, but a generator is given next first' };
  }
  const second = secondArgumentIn(fn, form);
  if (second === 'other') {
    return {
      reason: 'Its parameter after next has a default or is tested, so it is not the context',
    };
  }
  if (second === 'unknown') {
    return {
      reason: 'It only hands on its parameter after next. Name that ctx if it is the context',
    };
  }
  if (context && !context.isStable) {
    return { reason: 'Its context parameter is assigned, shadowed or destructured' };
  }
  return fn.body!.nextFaults[next];
}

/** Why a direct call of a handler cannot be changed to suit its new signature. */
export function directCallFault(fn: Fn, call: Call, decisions: Decisions): Fault | undefined {
  const { site } = call;
  const wait = site.operand?.wait;
  const lends = call.via === 'call' && !site.isByCo ? site.syntax?.lends : undefined;
  const fault = (reason: string): Fault => ({ reason, place: site });

  if (!lends || isBound(fn) || (lends === 'context' && usesItsParams(fn))) {
    return fault("It is also called directly, with a generator's arguments");
  }
  if (!decisions.isTarget(site.path))
    return fault('It is called from a file that is not being migrated');
  if (lends === 'next' && !(wait && takesNext(wait) && decisions.isConverted(wait.owner!))) {
    return fault('It is given the next of a function that stays a generator');
  }
  if (!reachesOnlyHandlers(call, decisions)) {
    return fault('It shares a call with a function that keeps its signature');
  }
  return undefined;
}
