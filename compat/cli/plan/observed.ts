import { resolve } from 'node:path';
import type { ValueKind, Way } from '../../trace/journal';
import type { Facts } from '../analysis/facts';
import type { Fn } from '../analysis/flow/functions';
import { usesOf, type Form } from '../analysis/flow/uses';
import type { Place } from '../analysis/flow/value';
import type { Fault, Wait } from '../analysis/flow/wait';
import { groupBy, remember } from '../collections';
import type { Position } from '../project/traces/file';
import type { Received, Trace } from '../project/traces/read';
import type { Observations } from './evidence';
import { formOf } from './forms';
import { canYieldInstead } from './order';
import { Untraced } from './untraced';
import type { Decisions } from './values';

export interface Observer {
  trace: Trace;
  /** The text of a file, unless that has been edited since it was read from the disk. */
  textOf(path: string): string | undefined;
}

/** One way in which a generator ran, and the yield that took it, if that is still there. */
interface Run {
  way: Way;
  wait?: Wait;
}

/** Matches a trace with the code. A generator changes only if each of its runs allows that. */
export class Observed implements Observations {
  private readonly runs = new Map<Fn, Run[]>();
  private readonly kinds = new Map<Wait, Set<ValueKind>>();
  private readonly callees = new Map<Wait, Fn[]>();
  private readonly untraced: Untraced;

  constructor(facts: Facts, { trace, textOf }: Observer) {
    this.untraced = new Untraced(facts, trace.root);
    const keyOf = ({ path, line, column }: Position): string =>
      `${line}:${column + 1}:${resolve(trace.root, path)}`;
    const generators = facts.functions.filter(
      ({ isGenerator, place }) =>
        isGenerator && !trace.isStale(place.path) && textOf(place.path) !== undefined,
    );
    const functions = byPlace(generators);
    const waits = byPlace(generators.flatMap(({ body }) => body!.waits));

    for (const { way, at, ...position } of trace.generators) {
      const fn = functions.get(keyOf(position));
      const wait = at && waits.get(keyOf(at));
      if (fn) remember(this.runs, fn, () => []).push({ way, wait });
      // What a yield got from a function that has changed is a generator like any other.
      if (!fn) this.add(wait, 'generator');
      else if (wait) remember(this.callees, wait, () => []).push(fn);
    }
    for (const { kind, ...position } of trace.yields) this.add(waits.get(keyOf(position)), kind);

    const calls = facts.toPromiseCalls.map(({ wait }) => wait);
    for (const [path, inFile] of groupBy(calls, ({ place }) => place.path)) {
      const text = textOf(path);
      if (text !== undefined) this.addReceived(inFile, trace.received(path), text);
    }
  }

  formOf(fn: Fn): Form | undefined {
    const [way, ...others] = new Set(this.unexplained(fn).map((run) => run.way));
    const isHandler = others.length === 0 && (way === 'middleware' || way === 'param');
    return isHandler && !this.untraced.mayLendTo(fn) ? way : undefined;
  }

  isHelper(fn: Fn): boolean {
    const ways = this.runs.get(fn)?.map(({ way }) => way) ?? [];
    return ways.length > 0 && ways.every((way) => /^(yielded|delegated|parallel)$/.test(way));
  }

  wasStepped(fn: Fn): boolean {
    return this.runs.get(fn)?.some(({ way }) => way === 'stepped') ?? false;
  }

  clears(fn: Fn, { doubt }: Fault, decisions: Decisions): boolean {
    // That a thing did not happen in some runs says nothing of the order of work, or of a branch.
    if (doubt !== 'unseenCaller' && doubt !== 'library') return false;
    const runs = this.runs.get(fn);
    if (!runs) return false;
    const waits = runs.flatMap(({ wait }) => wait ?? []);
    return (
      this.unexplained(fn).every((run) => this.allows(run, fn, decisions)) &&
      this.coversHandovers(fn, runs) &&
      (formOf(fn) !== undefined || !this.untraced.mayHold(fn, waits))
    );
  }

  kindsAt(wait: Wait): ReadonlySet<ValueKind> | undefined {
    return this.kinds.get(wait);
  }

  calleesOf(wait: Wait): Fn[] {
    return this.callees.get(wait) ?? [];
  }

  gaveOnlyPromises(wait: Wait, decisions: Decisions): 'alone' | 'array' | undefined {
    const kinds = [...(this.kinds.get(wait) ?? [])];
    const callees = this.calleesOf(wait);
    if (!callees.every((fn) => decisions.isConverted(fn))) return undefined;
    if (!kinds.some((kind) => this.untraced.isReal(kind, wait, callees))) return undefined;
    if (wait.owner && this.untraced.mayVary(wait, decisions)) return undefined;
    if (kinds.every((kind) => /^(promise|thenable|own|double)$/.test(kind))) return 'alone';
    return kinds.every((kind) => kind === 'promises' || kind === 'double') ? 'array' : undefined;
  }

  /** The runs that the code does not show. The others are judged by the code. */
  private unexplained(fn: Fn): Run[] {
    const isTest = usesOf(fn, 'test').length > 0;
    return (this.runs.get(fn) ?? []).filter(({ way, wait }) =>
      wait ? !fn.body!.waiters.includes(wait) : !(isTest && way === 'uncalled'),
    );
  }

  /** Whether the run would have gone the same way with an async function. */
  private allows({ way, wait }: Run, fn: Fn, decisions: Decisions): boolean {
    const form = formOf(fn);
    if (form || way === 'co') return way === (form ?? 'co');
    if (!wait || !decisions.isCoroutine(wait.owner!) || this.wasStepped(wait.owner!)) return false;
    if (way !== 'delegated') return way === 'yielded';
    if (this.kinds.get(wait)?.has('thenableResult')) return false;
    return (
      decisions.isConverted(wait.owner!) ||
      (wait.operand.method === fn.name && canYieldInstead(wait, decisions))
    );
  }

  /** Whoever is handed the function itself will call it, so the trace must have seen that call. */
  private coversHandovers(fn: Fn, runs: Run[]): boolean {
    const handovers = usesOf(fn, 'escape').filter(
      ({ exit }) => exit.how.startsWith('is handed') && !exit.isNested && !exit.isLoaded,
    );
    if (handovers.length === 0) return true;
    const isShown = fn.uses.some(({ kind }) => kind === 'call' || kind === 'yield');
    return handovers.length === 1 && (!isShown || runs.length === this.unexplained(fn).length);
  }

  /** Gives each observation to the innermost call around it. */
  private addReceived(calls: Wait[], received: Received[], text: string): void {
    const breaks = [...text.matchAll(/\r\n?|[\n\u2028\u2029]/g)];
    const starts = [0, ...breaks.map((match) => match.index + match[0].length)];
    calls.sort((a, b) => b.place.start - a.place.start);
    for (const { line, column, kind } of received) {
      const offset = starts[line - 1]! + column;
      this.add(
        calls.find(({ place }) => place.start <= offset && offset < place.end),
        kind,
      );
    }
  }

  private add(wait: Wait | undefined, kind: ValueKind): void {
    if (wait) remember(this.kinds, wait, () => new Set()).add(kind);
  }
}

function byPlace<T extends { place: Place }>(items: T[]): Map<string, T> {
  const keyOf = ({ path, line, column }: Place): string => `${line}:${column}:${path}`;
  return new Map(items.map((item) => [keyOf(item.place), item]));
}
