import type { Received } from '../project/traces/read';
import type { Facts, Wrapper } from '../analysis/facts';
import { Bound, functionOf } from '../analysis/flow/functions';
import { usesOf } from '../analysis/flow/uses';
import type { Value } from '../analysis/flow/value';
import type { Wait } from '../analysis/flow/wait';
import { remember } from '../collections';
import { awaitingFor, wraps } from './awaits';
import type { Awaiting, Change } from './edits';
import { isRewritten } from './order';
import type { Plan } from './plan';
import { isAsyncFunction, isLazy, isPromise, type Decisions } from './values';

const FIXES = {
  co: 'Call an async function instead.',
  'co.wrap': 'Use an async function instead.',
  convert: 'Remove it: async middleware needs no converting.',
};

export function planWrapper(wrapper: Wrapper, decisions: Decisions, plan: Plan): void {
  const { kind, call, inner } = wrapper;
  const reason = reasonToStay(wrapper, decisions);
  const change = reason ? undefined : unwrapping(wrapper, decisions);
  if (kind === 'convert' && !change) return;
  const name =
    inner.values
      .map((value) => functionOf(value)?.name)
      .find((text) => /^[\w$]+$/.test(text ?? '')) ?? '';
  plan.report(
    kind === 'convert' ? 'needlessWrapper' : 'co',
    call.site,
    `${kind}(${name})`,
    FIXES[kind],
    change ?? {
      reason:
        reason ??
        'What it runs is not known to be async, or needs it for its this or its arguments',
    },
  );
}

/** What a wrapper hides or adds that other code depends on. */
function reasonToStay({ kind, inner, made }: Wrapper, decisions: Decisions): string | undefined {
  if (!made) return undefined;
  const leaves =
    usesOf(made, 'escape').length > 0 || (kind === 'co.wrap' && made.uses.length === 0);
  if (
    made.tracer!.isExtended ||
    (decisions.replacesPromise && (leaves || made.tracer!.hasEscaped))
  ) {
    return "Its promise may be used as a library's, such as Bluebird's, and an async function's is the built-in kind";
  }
  if (kind !== 'co.wrap') return undefined;
  // Mocha, Bull and others count parameters, and take an extra one for a callback.
  const hidesParams = inner.values.some((value) => functionOf(value)?.params.length);
  const mayBeCounted = made.uses.some(({ kind: use }) => use === 'escape' || use === 'test');
  return made.isMeasured || (hidesParams && mayBeCounted)
    ? 'It hides the parameters of its function from code that may count them'
    : undefined;
}

function unwrapping({ kind, call, inner }: Wrapper, decisions: Decisions): Change | undefined {
  const { site, via, args, rest } = call;
  const isWrittenOut = !via || (kind === 'co' && via === 'call');
  if (!isWrittenOut || site.callees.length > 1 || rest || !site.isWritten) return undefined;
  const areAsync = inner.isAll((value) => isAsyncFunction(value, decisions));

  if (kind !== 'co')
    return areAsync && args.length === 1 ? { kind: 'unwrap', calls: false } : undefined;
  if (areAsync) {
    // A plain `co(fn)` gives it the global object as `this`, and `fn()` may not.
    const missesThis = (value: Value): boolean =>
      !(value instanceof Bound) && functionOf(value)!.usesThis;
    return via || !inner.values.some(missesThis) ? { kind: 'unwrap', calls: true } : undefined;
  }
  const isPlain = !via && args.length === 1 && inner.isAll((value) => isPromise(value, decisions));
  return isPlain ? { kind: 'unwrap', calls: false } : undefined;
}

/** What a trace saw at each `toPromise` call of a file. */
export type Observer = (path: string) => (Pick<Received, 'kind'> & { offset: number })[];

/** Drops each `toPromise` that the code, or else the trace, shows to be needless. */
export function planToPromiseCalls(
  facts: Facts,
  decisions: Decisions,
  plan: Plan,
  observe?: Observer,
): void {
  const calls = facts.toPromiseCalls.filter(({ wait }) => decisions.isTarget(wait.place.path));
  const observed =
    observe &&
    kindsSeen(
      calls.map(({ wait }) => wait),
      observe,
    );
  for (const { wait, call } of calls) {
    if (!isRewritten(wait, decisions) || call.site.callees.length > 1) continue;
    const awaiting = awaitingFor(wait, decisions);
    const seen = awaiting.as === 'wrapped' && awaitingAsSeen(wait, observed?.get(wait), decisions);
    if (seen) {
      plan.edit(wait.place, { kind: 'await', awaiting: seen });
      plan.observed++;
    } else if (!wraps(awaiting) || startsAsyncItem(wait, awaiting, decisions)) {
      const fix = 'Remove it: what it is given is a promise now.';
      plan.report('needlessWrapper', wait.place, 'toPromise()', fix, { kind: 'await', awaiting });
    }
  }
}

/** An item that now starts at once must not overtake the lazy ones before it. */
function startsAsyncItem({ operand }: Wait, awaiting: Awaiting, decisions: Decisions): boolean {
  return (
    awaiting.as === 'all' &&
    operand.parts.some(({ cell }) => cell.values.some((value) => isPromise(value, decisions)))
  );
}

function awaitingAsSeen(
  wait: Wait,
  kinds: Set<string> | undefined,
  decisions: Decisions,
): Awaiting | undefined {
  if (kinds?.size !== 1 || mayBeOther(wait, decisions)) return undefined;
  if (kinds.has('promise')) return { as: 'value' };
  const isArray = kinds.has('promises') && decisions.hasPromise(wait.place.path);
  return isArray ? { as: 'all', wrapped: [] } : undefined;
}

/** Whether the code shows a thunk or a generator that the trace happened to miss. */
function mayBeOther({ operand }: Wait, decisions: Decisions): boolean {
  return [operand, ...operand.parts].some(({ cell }) =>
    cell.values.some((value) => isLazy(value, decisions)),
  );
}

/** Gives each observation to the innermost call around it. */
function kindsSeen(waits: Wait[], observe: Observer): Map<Wait, Set<string>> {
  const byFile = new Map<string, Wait[]>();
  for (const wait of waits) remember(byFile, wait.place.path, () => []).push(wait);

  const seen = new Map<Wait, Set<string>>();
  for (const [path, inFile] of byFile) {
    inFile.sort((a, b) => b.place.start - a.place.start);
    for (const { offset, kind } of observe(path)) {
      const wait = inFile.find(({ place }) => place.start <= offset && offset < place.end);
      if (wait) remember(seen, wait, () => new Set()).add(kind);
    }
  }
  return seen;
}
