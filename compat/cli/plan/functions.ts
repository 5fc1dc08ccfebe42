import { isVague } from '../analysis/flow/call';
import type { Fn } from '../analysis/flow/functions';
import { usesOf } from '../analysis/flow/uses';
import { CONTEXT_NAME } from '../analysis/models/context';
import {
  nextIndex,
  restsOnName,
  secondArgumentIn,
  takesNextFirst,
} from '../analysis/models/handlers';
import type { Kind } from './kinds';
import { isAssumed } from './standalone';
import { Generated } from '../analysis/flow/pending';
import { Opaque } from '../analysis/flow/value';
import type { Wait } from '../analysis/flow/wait';
import type { AssumptionId } from './assumptions';
import { driverFor, wraps } from './awaits';
import { GROUNDS } from './evidence';
import { canYieldInstead, earlyItems } from './order';
import { groundOfRole } from './roles';
import type { WaitPlanner } from './waits';
import { looksLikeMiddleware } from './coroutines';
import type { Verdicts } from './decide';
import { formOf } from './forms';
import { isBound } from './handlers';
import { handoversOfNext, nextParamOf, usesItsParams } from './next';
import type { Plan } from './plan';

const AS_MIDDLEWARE = 'Rewrite it as async (ctx, next) => {}.';

export function planGenerator(fn: Fn, verdicts: Verdicts, waits: WaitPlanner, plan: Plan): void {
  const kind = kindOf(fn);
  const subject = fn.name || 'anonymous';
  const isMiddleware = kind === 'generatorMiddleware' || kind === 'generatorHandler';
  if (isMiddleware) plan.middleware.legacy++;

  const fix = isMiddleware ? AS_MIDDLEWARE : 'Make it an async function.';
  const obstacles = verdicts.obstacles.get(fn);
  if (obstacles) {
    for (const wait of fn.body!.waits) {
      if (delegatesToAsync(wait, verdicts)) plan.edit(wait.place, { kind: 'undelegate' });
    }
    plan.report(kind, fn.place, subject, fix, obstacles);
    return reportSecondArgument(fn, subject, plan);
  }

  noteGrounds(fn, subject, verdicts, plan);
  const form = formOf(fn);
  plan.report(kind, fn.place, subject, fix, {
    kind: 'function',
    form,
    keepsThis: isBound(fn),
    isOnOldRouter: verdicts.mayRunOnOldRouter(fn),
    showsStyle: fn.body!.membersOfThis.length > 0 || usesItsParams(fn),
    nextAt: form ? undefined : nextParamOf(fn),
  });
  for (const wait of fn.body!.waits) {
    const awaiting = waits.awaitingFor(wait);
    const early = earlyItems(wait.operand, verdicts);
    plan.edit(wait.place, { kind: 'await', awaiting, driver: driverFor(wait, awaiting), early });
    for (const { place, argument } of handoversOfNext(wait))
      if (argument === undefined) plan.edit({ ...wait.place, ...place }, { kind: 'callNext' });
    plan.awaits.total++;
    if (wraps(awaiting)) plan.awaits.wrapped++;
  }
  if (!form) return;
  if (fn.uses.some(isAssumed)) plan.assumed++;
  for (const { call } of usesOf(fn, 'call')) plan.edit(call.site, { kind: 'handlerCall' });
}

/** The generators for which the running app warns with KOEXIST_SECOND_ARGUMENT. */
function reportSecondArgument(fn: Fn, subject: string, plan: Plan): void {
  const uses = usesOf(fn, 'handler').filter(
    ({ registration: { host, place } }) =>
      !host.statesStyle && !isVague(place) && !host.objection(),
  );
  const isHalfConverted = fn.params.length === 2 && CONTEXT_NAME.test(fn.params[0]!.name);
  const isUnclear = uses.some(({ registration: { form }, isBound }) =>
    isBound
      ? form !== 'captures' && fn.params.length > nextIndex(fn, form) + 1
      : secondArgumentIn(fn, form) === 'unknown',
  );
  if (!isUnclear || isHalfConverted) return;
  const fix =
    'Wrap it in legacy() if it expects the context after next. If not, take that argument out.';
  plan.report('secondArgument', fn.place, subject, fix, {
    reason: 'It is bound, or only hands that argument on',
  });
}

function delegatesToAsync(wait: Wait, verdicts: Verdicts): boolean {
  if (wait.kind !== 'yield*' || !canYieldInstead(wait, verdicts)) return false;
  const { cell, method } = wait.operand;
  return cell.values.some((value) =>
    value instanceof Opaque
      ? verdicts.named(method).some((fn) => verdicts.isConverted(fn))
      : value instanceof Generated && verdicts.isConverted(value.fn),
  );
}

function noteGrounds(fn: Fn, subject: string, { waived }: Verdicts, plan: Plan): void {
  const role = groundOfRole(fn);
  const waivers = waived.get(fn) ?? [];
  const used = [role ?? 'code', ...waivers.map(({ ground }) => ground)];
  plan.grounds[GROUNDS.filter((ground) => used.includes(ground)).at(-1)!]++;

  const doubts = new Set<AssumptionId>(
    waivers.flatMap(({ fault, ground }) => (ground === 'shape' ? fault.doubt! : [])),
  );
  if (role === 'shape') doubts.add('role').delete('unseenCaller');
  for (const id of doubts) plan.assume(id, fn.place, subject);
}

function kindOf(fn: Fn): Kind {
  const registrations = usesOf(fn, 'handler')
    .map(({ registration }) => registration)
    .filter(({ place }) => !isVague(place));
  if (registrations.some(({ isRoute }) => isRoute)) return 'generatorHandler';
  if (registrations.length > 0 || (formOf(fn) && usesOf(fn, 'handler').length === 0))
    return 'generatorMiddleware';
  if (usesOf(fn, 'test').length > 0) return 'generatorTest';
  const isCalled = fn.uses.some(({ kind }) => kind === 'call' || kind === 'yield');
  return !isCalled && looksLikeMiddleware(fn) ? 'generatorMiddleware' : 'generatorHelper';
}

/** Middleware that is no generator can still lean on what stock Koa 3 lacks. */
export function planPlainHandler(fn: Fn, plan: Plan): void {
  const uses = usesOf(fn, 'handler').filter(({ registration }) => !isVague(registration.place));
  const subject = fn.name || 'anonymous';
  if (uses.length === 0) return;
  if (uses.some(({ registration }) => takesNextFirst(fn, registration))) {
    plan.middleware.legacy++;
    return plan.report('legacySignature', fn.place, subject, AS_MIDDLEWARE, {
      reason: 'It is no generator, so its next means something else',
    });
  }

  plan.middleware.modern++;
  const isAdapted = uses.every(({ registration }) => !registration.host.objection());
  if (isAdapted && uses.some(({ registration }) => restsOnName(fn, registration))) {
    const fix =
      'Add a next parameter: on koa-router 5, only the name of its unused ctx makes it modern.';
    const isAlone = fn.uses.every(({ kind }) => kind === 'handler') && !fn.rest;
    const outcome = isAlone ? ({ kind: 'addNext' } as const) : { reason: 'It has other callers' };
    return plan.report('unusedParameter', fn.place, subject, fix, outcome);
  }
  if (!fn.usesThis || fn.isWrapper || uses.every((use) => use.isBound)) return;
  const { form } = uses[0]!.registration;
  const context = fn.params[form === 'param' ? 1 : 0];
  const canRewrite =
    isAdapted &&
    fn.uses.every(
      (use) => use.kind === 'handler' && !use.isBound && use.registration.form === form,
    ) &&
    (context ? context.isStable : form === 'middleware' && !fn.rest && !fn.allArguments);
  const fix = 'Use the ctx parameter: stock Koa gives middleware no this.';
  plan.report(
    'contextThis',
    fn.place,
    subject,
    fix,
    canRewrite
      ? { kind: 'function', form }
      : { reason: 'It has other callers, or no plain ctx parameter' },
  );
}
