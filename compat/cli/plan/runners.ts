import type { Call } from '../analysis/flow/call';
import { functionOf, type Fn } from '../analysis/flow/functions';
import { List, Literal } from '../analysis/flow/objects';
import { Generated } from '../analysis/flow/pending';
import { usesOf, type Use } from '../analysis/flow/uses';
import { Primitive, type Value } from '../analysis/flow/value';
import type { Fault, Runner, Wait } from '../analysis/flow/wait';
import type { Change } from './edits';
import { isConvertedFunction, isPromise, type Decisions } from './values';

const UNWRAP: Change = { kind: 'unwrap', calls: false };

/** Why the generator of a Bluebird, Q or co 3 wrapper has to stay one. */
export function runnerFault(runner: Runner, decisions: Decisions): Fault | undefined {
  const { kind, call, inner, made, handlers } = runner;
  const fault = (reason: string): Fault => ({ reason, place: call.site });
  if (call.args.length > 1 || handlers?.values.length)
    return fault('Bluebird may have a yield handler, which gives its yields another meaning');
  const isWrittenOut =
    call.site.isWritten && !call.via && !call.rest && call.site.callees.length === 1;
  if (!isWrittenOut || !decisions.isTarget(call.site.path))
    return fault(`It is handed to ${kind}, in a call that cannot be rewritten`);
  if (!inner.isAll((value) => isConvertedFunction(value, decisions)))
    return fault(`It shares a call of ${kind} with a function that stays`);

  const functions = inner.values.flatMap((value) => functionOf(value) ?? []);
  if (!functions.every((fn) => yieldsAlike(fn, kind, decisions)))
    return fault(`It yields something that ${kind} does not treat as await would`);
  if (!replacementOf(runner)) {
    return fault(
      kind === 'co 3'
        ? 'co 3 runs it, and it is not clear whether that is given a callback'
        : `Its promise or its length may be needed as ${kind} makes them`,
    );
  }
  if (kind === 'co 3' && usesOf(made, 'call').length > 0 && functions.some((fn) => mayNotPause(fn)))
    return {
      ...fault('co 3 may run it on without a pause, where await always makes one'),
      doubt: 'library',
    };
  const leaves = made.uses.length === 0 || usesOf(made, 'escape').length > 0;
  if (kind === 'Q.async' && (leaves || made.tracer!.hasEscaped))
    return {
      ...fault("Its promise goes to code that may take it for one of Q's"),
      doubt: 'library',
    };
  return undefined;
}

/** What takes the wrapper's place once its generator is async, if anything can. */
export function replacementOf({ kind, call, inner, made }: Runner): Change | undefined {
  const isMethod = call.site.method !== undefined;
  const hasParams = inner.values.some((value) => functionOf(value)?.params.length);
  const isSeen = made.uses.length > 0 && made.uses.every((use) => use.kind !== 'escape');
  const isCounted = made.isMeasured || (hasParams && made.uses.some(mayCount));
  const { isExtended, hasEscaped } = made.tracer!;
  switch (kind) {
    case 'Bluebird.coroutine':
      if (isSeen && !isCounted && !isExtended && !hasEscaped) return UNWRAP;
      return isMethod ? { kind: 'rewrap', as: 'Bluebird.method' } : undefined;
    case 'Q.async':
      return isCounted || isExtended ? undefined : UNWRAP;
    case 'Q.spawn':
      return isMethod ? { kind: 'rewrap', as: 'Q.done' } : undefined;
    case 'co 3': {
      const isAll = (test: (use: Use) => boolean): boolean =>
        isSeen && !isCounted && made.uses.every(test);
      if (isAll((use) => use.kind === 'test' || (use.kind === 'call' && lacksCallback(use.call))))
        return UNWRAP;
      const takesCallback = isAll((use) => use.kind === 'call' && hasCallback(use.call));
      return takesCallback ? { kind: 'rewrap', as: 'callbackify' } : undefined;
    }
  }
}

/** Whether only Bluebird and Q run this yield, for which it means just what `await` does. */
export function isPlainAwait({ owner, kind }: Wait): boolean {
  return kind === 'yield' && isRunPlainly(owner!, new Set());
}

function isRunPlainly(fn: Fn, seen: Set<Fn>): boolean {
  if (seen.has(fn)) return true;
  seen.add(fn);
  const { waiters } = fn.body!;
  return (
    waiters.length > 0 &&
    fn.uses.every(({ kind }) => kind === 'call') &&
    waiters.every(({ kind, runner, owner }) =>
      runner ? runner.kind !== 'co 3' : kind === 'yield*' && isRunPlainly(owner!, seen),
    )
  );
}

/** Bluebird and Q start no thunk and no generator, and Q hands back whatever is no promise. */
function yieldsAlike(
  fn: Fn,
  kind: Runner['kind'],
  decisions: Decisions,
  seen = new Set<Fn>(),
): boolean {
  if (kind === 'co 3' || seen.has(fn)) return true;
  seen.add(fn);
  return fn.body!.waits.every((wait) => {
    const { cell } = wait.operand;
    const started = cell.values.flatMap((value) => (value instanceof Generated ? value.fn : []));
    if (wait.kind === 'yield*')
      return started.every((inner) => yieldsAlike(inner, kind, decisions, seen));
    if (started.length > 0 || cell.values.some(functionOf)) return false;
    // Bluebird throws for anything but a thenable, so code that works yields nothing else.
    if (kind === 'Bluebird.coroutine') return !cell.values.some(isData);
    return isPlainAwait(wait) || cell.isAll((value) => isPromise(value, decisions));
  });
}

function isData(value: Value): boolean {
  return (
    value instanceof List ||
    value instanceof Primitive ||
    (value instanceof Literal && !value.isThenable)
  );
}

/** co 3 goes straight on after a thunk that answers at once, or a generator that never waits. */
function mayNotPause(fn: Fn, seen = new Set<Fn>()): boolean {
  const [first] = fn.body!.waits;
  if (!first || seen.has(fn)) return seen.size > 0;
  seen.add(fn);
  return first.operand.cell.values.some((value) => {
    const inner = value instanceof Generated ? value.fn : functionOf(value);
    return inner !== undefined && (!inner.body || mayNotPause(inner, seen));
  });
}

function mayCount({ kind }: Use): boolean {
  return kind === 'escape' || kind === 'test';
}

function lacksCallback({ args, rest }: Call): boolean {
  return !rest && (args.at(-1)?.isAll(isData) ?? true);
}

function hasCallback({ args, rest, site }: Call): boolean {
  const giver = site.syntax?.endsWithParamOf;
  const isDone =
    giver !== undefined && giver.uses.length > 0 && giver.uses.every(({ kind }) => kind === 'test');
  return !rest && (isDone || Boolean(args.at(-1)?.isAll((value) => Boolean(functionOf(value)))));
}
