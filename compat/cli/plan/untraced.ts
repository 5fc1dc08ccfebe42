import path from 'node:path';
import type { ValueKind } from '../../trace/journal';
import { isTestFile } from '../../trace/origins';
import type { Facts } from '../analysis/facts';
import type { Site } from '../analysis/flow/call';
import type { Fn } from '../analysis/flow/functions';
import { Opaque, UNKNOWN } from '../analysis/flow/value';
import type { Operand, Wait } from '../analysis/flow/wait';
import { groupBy } from '../collections';
import { isLazy, type Decisions } from './values';

/** Looks in the code for signs of what a trace may have missed: a caller, a branch, the real thing. */
export class Untraced {
  /** The calls of what the analysis has lost sight of, by the name that they call. */
  private readonly blindCalls: Map<string, Site[]>;
  private readonly namesakes: Map<string, Fn[]>;
  /** The names in calls such as `stub(db, 'get')`. */
  private readonly doubled: Set<string | undefined>;

  constructor(
    { calls, functions }: Facts,
    private readonly root: string,
  ) {
    const sites = calls.map(({ site }) => site);
    this.blindCalls = groupBy(sites.filter(isBlind), (site) => calledName(site) ?? '');
    this.namesakes = groupBy(functions, ({ name }) => name);
    this.doubled = new Set(
      sites.flatMap(({ syntax, path }) => {
        const [object, name] = syntax?.strings ?? [];
        return name && !object && isTestFile(path, root) ? name : [];
      }),
    );
  }

  /** Whether a call such as `unknown.show.call(this)` may mean this handler. */
  mayLendTo(fn: Fn): boolean {
    return this.callsOf(fn).some(({ method }) => method !== fn.name);
  }

  /** Whether a call like those that were seen does something else than yield its result. */
  mayHold(fn: Fn, seen: Wait[]): boolean {
    const holders = new Set([
      plain(path.parse(fn.place.path).name),
      ...seen.map(({ operand }) => plain(operand.site?.through ?? '')),
    ]);
    holders.delete('');
    return this.callsOf(fn).some(
      ({ method, through = '', operand, returnedBy }) =>
        (method !== fn.name || holders.has(plain(through))) &&
        (operand ? isInGroup(operand) : !returnedBy),
    );
  }

  /** Whether this kind of value shows what the code gets outside its tests. */
  isReal(kind: ValueKind, { place, operand }: Wait, callees: Fn[]): boolean {
    if (isTestFile(place.path, this.root)) return true;
    if (kind === 'own') return callees.some((fn) => !isTestFile(fn.place.path, this.root));
    // Only a built-in promise tells who made it.
    return kind === 'thenable' ? !this.doubled.has(operand.method) : kind !== 'double';
  }

  /** Whether another run could bring this yield a value from elsewhere. */
  mayVary({ operand, param }: Wait, decisions: Decisions): boolean {
    if (param !== undefined) return true;
    const varies = ({ shape, parts, cell, site }: Operand): boolean => {
      if (shape === 'choice') return true;
      if (shape !== 'plain') return parts.some(varies);
      const sources = cell.values.filter((value) => value instanceof Opaque);
      if (sources.length > 1) return true;
      if (!site) return sources.length > 0 && cell.values.length > 1;
      if (!isBlind(site)) return false;
      const name = calledName(site);
      return !name || (this.namesakes.get(name) ?? []).some((fn) => givesWork(fn, decisions));
    };
    return varies(operand);
  }

  private callsOf({ name }: Fn): Site[] {
    return (name && this.blindCalls.get(name)) || [];
  }
}

function isBlind({ callees }: Site): boolean {
  return callees.includes(UNKNOWN);
}

function calledName({ method, through }: Site): string | undefined {
  return method === 'call' || method === 'apply' ? through : method;
}

function isInGroup({ parent }: Operand): boolean {
  return parent !== undefined && (parent.shape !== 'choice' || isInGroup(parent));
}

/** Whether its result does nothing until co starts it. */
function givesWork(fn: Fn, decisions: Decisions): boolean {
  if (fn.isGenerator) return !decisions.isConverted(fn);
  return !fn.isAsync && fn.returns.values.some((value) => isLazy(value, decisions));
}

/** A loader makes `userProfile` or `UserProfile` of user_profile.js. */
function plain(name: string): string {
  return name.replace(/[_-]/g, '').toLowerCase();
}
