import type { Fn } from '../analysis/flow/functions';
import type { Use } from '../analysis/flow/uses';
import { waitOf } from '../analysis/flow/wait';
import { remember } from '../collections';

/** The generators that nothing runs but they themselves, as with an exported walk of a tree. */
export function closedCircles(functions: Fn[]): Set<Fn> {
  const generators = functions.filter((fn) => fn.isGenerator);
  const runs = new Map<Fn, Fn[]>();
  const reached = new Set<Fn>();
  for (const fn of generators) {
    const runners = fn.uses.map(runnerOf);
    if (runners.length === 0 || runners.includes(undefined)) reached.add(fn);
    else for (const runner of runners) remember(runs, runner!, () => []).push(fn);
  }
  for (const fn of reached) for (const inner of runs.get(fn) ?? []) reached.add(inner);
  return new Set(generators.filter((fn) => !reached.has(fn)));
}

/** The generator that yields it, if that is the use. */
function runnerOf(use: Use): Fn | undefined {
  if (use.kind === 'yield') return use.wait.owner;
  const operand = use.kind === 'call' ? use.call.site.operand : undefined;
  return operand && waitOf(operand)?.owner;
}
