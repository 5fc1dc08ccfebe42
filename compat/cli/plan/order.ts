import type { Site } from '../analysis/flow/call';
import type { Cell } from '../analysis/flow/cell';
import { Fn } from '../analysis/flow/functions';
import { List, Obj } from '../analysis/flow/objects';
import { Generated } from '../analysis/flow/pending';
import { usesOf } from '../analysis/flow/uses';
import { NOTHING, Opaque, Primitive, SHARED, UNKNOWN, type Value } from '../analysis/flow/value';
import { plainOperand, waitOf, type Fault, type Operand, type Wait } from '../analysis/flow/wait';
import { RESOLVE } from '../analysis/models/builtins';
import { isRecord } from '../analysis/models/described';
import { Foreign } from '../analysis/models/library';
import { runnerFault } from './runners';
import { keepsThenable } from './thenables';
import { needsNoStart, isLazy, isPromise, type Decisions } from './values';

/** How many functions that only pass a call on are looked through. */
const MAX_FORWARDS = 4;

/**
 * A generator starts when it is yielded, and an async function when it is called. This says why
 * the difference could show at a call, if it could.
 */
export function startFault(
  site: Site,
  decisions: Decisions,
  seen = new Set<Fn>(),
): Fault | undefined {
  if (site.operand) return operandFault(site.operand, site, decisions);
  const { returnedBy } = site;
  if (!returnedBy) {
    if (isSteppedAt(site)) return undefined; // That is an obstacle of its own.
    return {
      reason: 'It is called without being yielded at once, so it would start sooner',
      place: site,
      doubt: 'earlierStart',
    };
  }

  // A plain function passes the generator object on, so its calls are what counts.
  if (seen.has(returnedBy)) return undefined;
  const calls = usesOf(returnedBy, 'call');
  if (calls.length === 0 || calls.length < returnedBy.uses.length) {
    return {
      reason: 'Its generator object is returned to code that may need one',
      place: site,
      doubt: 'unseenCaller',
    };
  }
  seen.add(returnedBy);
  for (const { call } of calls) {
    const isInMap = call.site.operand?.parent?.shape === 'map';
    if (isInMap && !returnedBy.onlyReturns) return outOfOrder(site);
    if (isInMap && returnedBy.digs > 1) return mayThrow(site);
    const fault = startFault(call.site, decisions, seen);
    if (fault) return fault;
  }
  return undefined;
}

function isSteppedAt({ callees, path, line }: Site): boolean {
  const isStepped = (fn: Fn): boolean =>
    usesOf(fn, 'iterate').some(({ place }) => place.path === path && place.line === line);
  const functions = callees.filter((callee) => callee instanceof Fn);
  return functions.length > 0 && functions.every(isStepped);
}

function operandFault(operand: Operand, site: Site, decisions: Decisions): Fault | undefined {
  const wait = waitOf(operand);
  const fault = (reason: string): Fault => ({ reason, place: site });
  if (!wait) return fault('Its generator object is handed to code that may need one');
  const { owner, kind, runner } = wait;
  if (runner) return runnerFault(runner, decisions);
  if (owner && !decisions.isCoroutine(owner)) return fault('An iterator yields it');
  if (owner && !decisions.isConverted(owner)) {
    if (kind === 'yield*' && !canYieldInstead(wait, decisions)) {
      return fault('A generator that stays calls it with yield*');
    }
    if (usesOf(owner, 'iterate').length > 0)
      return fault('A generator that is stepped by hand yields it');
  }

  for (let part = operand; part.parent; part = part.parent) {
    const group = part.parent;
    if (group.shape === 'choice') continue;
    if (kind === 'co' || kind === 'yield*') return fault('Its generator object is never started');
    if (group.shape === 'filled') return fillingFault(group, site, decisions);
    const index = group.parts.indexOf(part);
    const isFirstToStart =
      group.shape === 'map'
        ? part.cell.isAll((value) => needsNoStart(value, decisions))
        : group.parts.slice(0, index).every((earlier) => hasStarted(earlier, decisions));
    const startsOneByOne =
      group === wait.operand &&
      !part.isHeld &&
      isRewritten(wait, decisions) &&
      lazyItems(group, decisions);
    if (!isFirstToStart && !startsOneByOne) return outOfOrder(site);
    if (group.rereads?.some((name) => writesIn(part).includes(name))) return outOfOrder(site);
    const rest = withoutEarly(group, decisions);
    if (!isFollowedQuietly(rest, index)) return outOfOrder(site);
    if (isFollowedByThrow(rest, index)) return mayThrow(site);
  }
  return undefined;
}

/** Any item of an array that is filled in a loop may come before any other. */
function fillingFault(array: Operand, site: Site, decisions: Decisions): Fault | undefined {
  const isArray = (value: Value): boolean => !(value instanceof Generated || value instanceof Obj);
  const isInOrder =
    hasStarted(array, decisions) &&
    isQuiet(array, writesIn(array)) &&
    array.lists!.every(({ values }) => values.every(isArray));
  if (!isInOrder) return outOfOrder(site);
  const canThrow =
    array.holders!.some(({ text, cell }) => !isThere(text, cell)) ||
    array.parts.flatMap(within).some(({ site }) => site && callsDigger(site));
  return canThrow ? mayThrow(site) : undefined;
}

/**
 * The indexes of the items to evaluate above the statement, so that the async functions among the
 * others still start after them.
 */
export function earlyItems(group: Operand, decisions: Decisions): number[] | undefined {
  const { parts, leadsStatement, wait } = group;
  if (!leadsStatement || wait?.kind !== 'yield' || !isRewritten(wait, decisions)) return undefined;
  const early = [...parts.keys()].filter((index) => !isQuiet(parts[index]!, []));
  const passed = parts.filter((_part, index) => index < early.at(-1)! && !early.includes(index));
  // It would start out of turn if it turned out to be a generator that changes.
  const mayChange = (value: Value): boolean =>
    value instanceof Generated || (value === UNKNOWN && decisions.mayWaive);
  const isCall = ({ site, cell }: Operand): boolean =>
    site !== undefined && !cell.values.some(mayChange);
  const canWait = ({ inputs, holders = [], site }: Operand): boolean =>
    Boolean(inputs?.every(({ assignments }) => assignments <= 1)) &&
    holders.every(({ text, cell }) => isThere(text, cell)) &&
    !(site && callsDigger(site));
  const startsSooner = ({ cell }: Operand): boolean =>
    cell.values.some((value) => value instanceof Generated && decisions.isConverted(value.fn));
  const helps =
    early.every((index) => isCall(parts[index]!)) &&
    passed.every(canWait) &&
    passed.some(startsSooner);
  return helps ? early : undefined;
}

/** The group as it is once its early items are variables. */
function withoutEarly(group: Operand, decisions: Decisions): Operand {
  const early = earlyItems(group, decisions);
  if (!early) return group;
  const parts = group.parts.map((part, index) =>
    early.includes(index) ? { ...plainOperand(part.cell), reads: [] } : part,
  );
  return { ...group, parts };
}

/** Whether a `yield*` in a generator that stays can become a `yield`, which takes a promise. */
export function canYieldInstead(wait: Wait, decisions: Decisions): boolean {
  const owner = wait.owner!;
  return (
    decisions.isTarget(wait.place.path) &&
    decisions.isCoroutine(owner) &&
    usesOf(owner, 'iterate').length === 0 &&
    !decisions.mayBeIterator(owner) &&
    owner.body!.fault === undefined &&
    wait.usage !== 'returned' &&
    wait.param === undefined &&
    !wait.operand.cell.values.some(
      (value) => value instanceof List || value instanceof Primitive,
    ) &&
    !keepsThenable(wait, decisions)
  );
}

function outOfOrder(place: Site): Fault {
  return {
    reason: 'It runs in parallel with other work, and the two would start in another order',
    place,
    doubt: 'earlierStart',
  };
}

function mayThrow(place: Site): Fault {
  return {
    reason: 'It would start before a later item of the same yield, whose arguments may throw',
    place,
    doubt: 'earlierStart',
  };
}

/** Whether the text of this wait will change. */
export function isRewritten(
  { kind, owner, place, isAwaited }: Wait,
  decisions: Decisions,
): boolean {
  if (owner) return decisions.isConverted(owner);
  return kind === 'toPromise' && Boolean(isAwaited) && decisions.isTarget(place.path);
}

/** Whether all the work in it is under way once it has been evaluated. */
export function hasStarted(operand: Operand, decisions: Decisions): boolean {
  if (operand.shape === 'plain' || operand.shape === 'choice') {
    return operand.cell.isAll((value) => needsNoStart(value, decisions));
  }
  return operand.parts.every((part) => hasStarted(part, decisions));
}

/**
 * The indexes of the items that `Promise.all` needs `toPromise` around, if that does just what co
 * does with the array.
 */
export function lazyItems(array: Operand, decisions: Decisions): number[] | undefined {
  if (array.shape !== 'array' || !decisions.hasPromise(waitOf(array)!.place.path)) return undefined;
  const lazy: number[] = [];
  for (const [index, { cell, shape }] of array.parts.entries()) {
    if (cell.isAll((value) => needsNoStart(value, decisions))) continue;
    const isGroup = shape === 'array' || shape === 'object';
    const isWork = cell.isAll((value) => isLazy(value, decisions) || isPromise(value, decisions));
    if (!isGroup && !isWork) return undefined;
    lazy.push(index);
  }
  const waits = (index: number): boolean => !hasStarted(array.parts[index]!, decisions);
  const rest = withoutEarly(array, decisions);
  const canStart = (index: number): boolean =>
    isFollowedQuietly(rest, index) && !isFollowedByThrow(rest, index);
  return lazy.filter(waits).every(canStart) ? lazy : undefined;
}

/** Whether nothing could tell if one part started before or after the later ones were evaluated. */
function isFollowedQuietly(group: Operand, index: number): boolean {
  const writes = writesIn(group.parts[index]!);
  return group.parts.slice(index + 1).every((later) => isQuiet(later, writes));
}

/** Whether a later part may throw where none up to this one has, as `user.id` does with no user. */
function isFollowedByThrow({ parts }: Operand, index: number): boolean {
  const certain = (operand: Operand): Operand[] =>
    operand.shape === 'choice' ? [operand] : [operand, ...operand.parts.flatMap(certain)];
  const read = parts
    .slice(0, index + 1)
    .flatMap(certain)
    .flatMap(({ holders = [] }) => holders);
  return parts
    .slice(index + 1)
    .flatMap(within)
    .some(
      ({ holders = [], site }) =>
        holders.some(
          ({ text, cell }) =>
            !isThere(text, cell) && !read.some((earlier) => earlier.text === text),
        ) ||
        (site && callsDigger(site)),
    );
}

/** What the project did not make may be missing, but for `this` and what comes from a package. */
function isThere(text: string, cell: Cell): boolean {
  const isObject = (value: Value): boolean =>
    (value instanceof Foreign && !isRecord(value)) ||
    value === SHARED ||
    (value !== NOTHING && !(value instanceof Opaque));
  return text === 'this' || /^[A-Z]\w*$/.test(text) || cell.isAll(isObject);
}

function within(operand: Operand): Operand[] {
  return [operand, ...operand.parts.flatMap(within)];
}

/** Whether a callee takes its arguments apart, and so throws at once for a missing one. */
function callsDigger({ callees }: Site): boolean {
  return callees.some(
    (callee) =>
      callee instanceof Fn && (callee.digs > 0 || callee.params.some(({ isPattern }) => isPattern)),
  );
}

function writesIn({ cell, parts, argumentNames }: Operand): string[] {
  const own = cell.values
    .flatMap((value) => (value instanceof Generated ? value.fn.body!.writes : []))
    .flatMap((write) => (typeof write === 'string' ? write : (argumentNames?.[write] ?? [])));
  return [...own, ...parts.flatMap(writesIn)];
}

function isQuiet({ reads, site, parts }: Operand, writes: string[]): boolean {
  return (
    reads !== undefined &&
    !reads.some((name) => writes.includes(name)) &&
    (!site || onlyMakesWork(site)) &&
    parts.every((part) => isQuiet(part, writes))
  );
}

/** Whether a call makes a generator object, a thunk or a settled promise, and does no more. */
function onlyMakesWork({ callees }: Site, depth = 0): boolean {
  return callees.every((callee) => {
    if (!(callee instanceof Fn)) return callee === RESOLVE;
    const { body, onlyReturns } = callee;
    if (body || onlyReturns === true) return true;
    return (
      onlyReturns !== undefined && depth < MAX_FORWARDS && onlyMakesWork(onlyReturns, depth + 1)
    );
  });
}
