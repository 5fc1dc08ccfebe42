import type { Facts } from '../analysis/facts';
import type { Fn } from '../analysis/flow/functions';
import { Opaque } from '../analysis/flow/value';
import type { Fault, Wait } from '../analysis/flow/wait';
import { remember } from '../collections';
import { coroutinesAmong } from './coroutines';
import { obstacleTo } from './obstacles';
import { typeFaults } from './types';
import type { Decisions } from './values';

/** Starts with every coroutine converted, and takes each back that meets an obstacle. */
export class Verdicts implements Decisions {
  readonly coroutines: Set<Fn>;
  readonly typeFault: Decisions['typeFault'];
  readonly replacesPromise: boolean;
  readonly obstacles = new Map<Fn, Fault>();
  /** For each generator, those whose verdict rests on its own. */
  private readonly dependents = new Map<Fn, Set<Fn>>();
  private readonly blindDelegations = new Map<string, Wait[]>();
  private judging: Fn | undefined = undefined;

  constructor(
    private readonly facts: Facts,
    private readonly targets: Set<string>,
  ) {
    this.typeFault = typeFaults(facts.types);
    this.replacesPromise = facts.flow.byName('Promise').values.length > 0;
    this.coroutines = coroutinesAmong(facts.functions);
    for (const wait of facts.functions.flatMap(({ body }) => body?.waits ?? [])) {
      const { method, cell } = wait.operand;
      if (
        wait.kind !== 'yield*' ||
        !method ||
        !cell.values.some((value) => value instanceof Opaque)
      )
        continue;
      remember(this.blindDelegations, method, () => []).push(wait);
    }

    // A set's loop also visits what is added, or added again, on the way.
    const queue = new Set(this.coroutines);
    for (const fn of queue) {
      queue.delete(fn);
      this.judging = undefined;
      if (!this.isConverted(fn)) continue;
      this.judging = fn;
      const obstacle = obstacleTo(fn, this);
      if (!obstacle) continue;
      this.obstacles.set(fn, obstacle);
      for (const dependent of this.dependents.get(fn) ?? []) queue.add(dependent);
    }
    this.judging = undefined;
  }

  isCoroutine(fn: Fn): boolean {
    return this.coroutines.has(fn);
  }

  isConverted(fn: Fn): boolean {
    if (this.judging) remember(this.dependents, fn, () => new Set()).add(this.judging);
    return this.isCoroutine(fn) && this.isTarget(fn.place.path) && !this.obstacles.has(fn);
  }

  blindDelegationsTo(method: string): Wait[] {
    return this.blindDelegations.get(method) ?? [];
  }

  isTarget(path: string): boolean {
    return this.targets.has(path);
  }

  hasHelpers(path: string): boolean {
    return !this.facts.withoutHelpers.has(path);
  }

  hasPromise(path: string): boolean {
    return !this.facts.shadowPromise.has(path);
  }
}
