import type { Fn } from '../analysis/flow/functions';
import { List } from '../analysis/flow/objects';
import { Pending } from '../analysis/flow/pending';
import { usesOf } from '../analysis/flow/uses';
import { NOTHING, Primitive } from '../analysis/flow/value';
import type { Operand, Wait } from '../analysis/flow/wait';
import { NEXT_NAME } from '../analysis/models/context';
import { remember } from '../collections';

/** The generators that co may run: all but those that are shown to be iterators. */
export function coroutinesAmong(functions: Fn[]): Set<Fn> {
  const generators = functions.filter((fn) => fn.isGenerator);
  const runs = new Map<Fn, [Fn, Wait][]>();
  for (const fn of generators) {
    for (const wait of fn.body!.waiters) {
      if (!wait.owner) continue;
      remember(runs, wait.owner, () => []).push([fn, wait]);
    }
  }
  /** Adds the seeds, and all that they run in turn. */
  function spread(into: Set<Fn>, seeds: Fn[], follows: (wait: Wait) => boolean): void {
    const found = new Set(seeds);
    for (const fn of found) {
      into.add(fn);
      for (const [inner, wait] of runs.get(fn) ?? []) if (follows(wait)) found.add(inner);
    }
  }

  const coroutines = new Set<Fn>();
  const iterators = new Set<Fn>();
  const candidates = generators.filter((fn) => !fn.body!.isIterator);
  spread(coroutines, candidates.filter(isRunByCo), () => true);
  spread(iterators, generators.filter(isIterated), ({ kind }) => kind === 'yield*');

  const undecided = (): Fn[] =>
    candidates.filter((fn) => !coroutines.has(fn) && !iterators.has(fn));
  spread(coroutines, undecided().filter(looksLikeCoroutine), () => true);
  spread(iterators, undecided().filter(yieldsData), ({ kind }) => kind === 'yield*');
  for (const fn of [...iterators].filter(yieldsData)) {
    for (const { kind, owner } of fn.body!.waiters) {
      if (kind === 'yield*' && owner) iterators.add(owner);
    }
  }
  const rest = undecided().filter((fn) => fn.body!.waits.length > 0 || !isEmpty(fn));
  for (const fn of rest) coroutines.add(fn);
  // An empty one with a coroutine's name stands in for it, as in a subclass.
  const names = new Set([...coroutines].map(({ name }) => name));
  names.delete('anonymous');
  for (const fn of undecided()) if (fn.holder && names.has(fn.name)) coroutines.add(fn);

  for (const fn of generators) if (fn.body!.isIterator) coroutines.delete(fn);
  return coroutines;
}

function isRunByCo({ uses, body }: Fn): boolean {
  return (
    uses.some(({ kind }) => kind === 'handler' || kind === 'test') ||
    body!.waiters.some(({ owner }) => !owner)
  );
}

function isIterated(fn: Fn): boolean {
  return fn.body!.isIterator || fn.uses.some(({ kind }) => kind === 'iterate');
}

/** Whether it yields something that co refuses. */
function yieldsData({ body }: Fn): boolean {
  const isData = ({ kind, operand: { cell } }: Wait): boolean =>
    cell.values.some((value) => value !== NOTHING) &&
    cell.isAll(
      (value) =>
        value instanceof Primitive ||
        value === NOTHING ||
        (kind === 'yield*' && value instanceof List),
    );
  return body!.waits.some(isData) || Boolean(body!.fault?.reason.startsWith('It yields nothing'));
}

/** Whether it has the place, the signature or the `this` of middleware. */
export function looksLikeMiddleware({ params, body }: Fn): boolean {
  if (body!.isGivenToUse) return true;
  const takesNext = params.length === 1 && NEXT_NAME.test(params[0]!.name);
  return takesNext || (params.length === 0 && body!.treatsThisAsContext);
}

function looksLikeCoroutine(fn: Fn): boolean {
  const { waits, fault, treatsThisAsContext, objectExit } = fn.body!;
  const exits = [objectExit, ...usesOf(fn, 'escape').map(({ exit }) => exit)];
  const isAsyncWork = ({ kind, usage, operand }: Wait): boolean =>
    kind === 'yield' && ((usage !== undefined && isCall(operand)) || holdsPending(operand));
  return (
    looksLikeMiddleware(fn) ||
    treatsThisAsContext ||
    (waits.length === 0 && !fault && !isEmpty(fn)) ||
    (isCallback(fn) && onlyYieldsCalls(fn)) ||
    waits.some(isAsyncWork) ||
    exits.some((exit) => /\b(co|koa)\b/.test(exit?.package ?? ''))
  );
}

/** A call, or an array or object of nothing but calls. */
function isCall({ site, parts }: Operand): boolean {
  return site !== undefined || (parts.length > 0 && parts.every(isCall));
}

function holdsPending({ cell }: Operand): boolean {
  return cell.values.some((value) => value.settlesTo || value instanceof Pending);
}

/** `function* () {}` is an empty iterator, or the way to get at the generators' constructor. */
function isEmpty({ place }: Fn): boolean {
  return place.end - place.start <= 'function * empty () { }'.length;
}

function isCallback({ name }: Fn): boolean {
  return name.endsWith(')');
}

function onlyYieldsCalls(fn: Fn): boolean {
  const { waits } = fn.body!;
  const isCalled = fn.uses.some((use) => use.kind === 'call');
  return !isCalled && waits.length > 0 && waits.every(({ operand }) => operand.site);
}
