import type { Wrapper } from '../analysis/facts';
import type { Site } from '../analysis/flow/call';
import { Bound, functionOf, type Fn } from '../analysis/flow/functions';
import { usesOf, type Use } from '../analysis/flow/uses';
import type { Value } from '../analysis/flow/value';
import type { Runner } from '../analysis/flow/wait';
import type { Change } from './edits';
import type { Plan } from './plan';
import { replacementOf } from './runners';
import { takesDone } from './tests';
import { isAsyncFunction, isConvertedFunction, isPromise, type Decisions } from './values';

const FIXES = {
  co: 'Call an async function instead.',
  'co.wrap': 'Use an async function instead.',
  convert: 'Remove it: async middleware needs no converting.',
};

/** Methods of emitters, promises, arrays and passport, none of which counts a function's parameters. */
const TAKES_LISTENER = /^(on|once|addListener|then|catch|forEach|map|authenticate|authorize)$/;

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

/** The finding is its generator's, with which it changes or stays. */
export function planRunner(runner: Runner, decisions: Decisions, plan: Plan): void {
  if (runner.inner.isAll((value) => isConvertedFunction(value, decisions)))
    plan.edit(runner.call.site, replacementOf(runner)!);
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
  const hiding = inner.values
    .flatMap((value) => functionOf(value) ?? [])
    .filter((fn) => fn.params.length > 0);
  const mayBeCounted = hiding.some((fn) => made.uses.some((use) => mayCount(fn, use, decisions)));
  return made.isMeasured || mayBeCounted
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
      !(value instanceof Bound) && Boolean(functionOf(value)?.usesThis);
    if (!via && inner.values.some(missesThis)) return undefined;
    return { kind: 'unwrap', calls: true, mayMerge: mayBecomeAsync(site.returnedBy) };
  }
  const isPlain = !via && args.length === 1 && inner.isAll((value) => isPromise(value, decisions));
  return isPlain ? { kind: 'unwrap', calls: false } : undefined;
}

function mayCount(fn: Fn, use: Use, decisions: Decisions): boolean {
  // Jest counts them against the length of a row, and Vitest reads them for fixtures.
  if (use.kind === 'test')
    return decisions.runnerOf(use) !== 'node:test' || takesDone(fn, use, 'node:test');
  if (use.kind !== 'escape') return false;
  const { place, isNested } = use.exit;
  return Boolean(isNested) || !TAKES_LISTENER.test((place as Site | undefined)?.method ?? '');
}

/** Koa, routers and libraries such as async call an async function in a way of its own. */
function mayBecomeAsync(fn: Fn | undefined): boolean {
  if (!fn || fn.params.some(({ name }) => /^(next|done|cb|callback)$/.test(name))) return false;
  return fn.uses.every((use) => {
    if (use.kind === 'call') return use.call.via !== 'new' && use.call.via !== 'super';
    if (use.kind !== 'escape') return use.kind === 'test';
    return !use.exit.package && Boolean(use.exit.isNested || use.exit.isReturned);
  });
}
