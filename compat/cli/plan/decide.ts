import type { Facts } from '../analysis/facts';
import type { Fn } from '../analysis/flow/functions';
import { usesOf } from '../analysis/flow/uses';
import { Opaque } from '../analysis/flow/value';
import type { Fault, Wait } from '../analysis/flow/wait';
import { groupBy, remember } from '../collections';
import { closedCircles } from './circles';
import { coroutinesAmong } from './coroutines';
import { waiverOf, type Evidence, type Ground } from './evidence';
import type { Libraries } from './libraries';
import { mayBeIterator, misgivingsIn } from './misgivings';
import { obstaclesTo } from './obstacles';
import { groundOfRole } from './roles';
import { typeFaults } from './types';
import { unseenFaults } from './unseen';
import type { Decisions } from './values';

/** Starts with every coroutine converted, and takes each back that meets an obstacle. */
export class Verdicts implements Decisions {
  readonly coroutines: Set<Fn>;
  readonly typeFault: Decisions['typeFault'];
  readonly mayWaive: boolean;
  readonly runnerOf: Decisions['runnerOf'];
  readonly replacesPromise: boolean;
  readonly unseenFault: Decisions['unseenFault'];
  /** Why each generator stays. */
  readonly obstacles = new Map<Fn, Fault[]>();
  /** For each that changes all the same, what spoke against that, and what outweighed it. */
  readonly waived = new Map<Fn, { fault: Fault; ground: Ground }[]>();
  /** For each generator, those whose verdict rests on its own. */
  private readonly dependents = new Map<Fn, Set<Fn>>();
  private readonly blindDelegations = new Map<string, Wait[]>();
  private readonly misgivingAbout: (fn: Fn) => Fault | undefined;
  private readonly circles: Set<Fn>;
  private byName: Map<string, Fn[]> | undefined = undefined;
  private judging: Fn | undefined = undefined;

  constructor(
    private readonly facts: Facts,
    private readonly targets: Set<string>,
    readonly evidence: Evidence,
    libraries: Libraries,
  ) {
    this.mayWaive = Boolean(evidence.unsafe || evidence.observed);
    this.unseenFault = unseenFaults(facts, this.mayWaive ? libraries : undefined);
    this.circles = closedCircles(facts.functions);
    this.misgivingAbout = misgivingsIn(facts, this.circles);
    this.typeFault = typeFaults(facts.types);
    this.runnerOf = facts.runnerOf;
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
      if (this.judge(fn)) continue;
      for (const dependent of this.dependents.get(fn) ?? []) queue.add(dependent);
    }
    this.judging = undefined;

    // A generator was taken back at its first obstacles. Now that all is decided, it may have more.
    for (const [fn, known] of [...this.obstacles]) {
      this.obstacles.delete(fn); // That it stays is no reason for it to stay.
      const standing = obstaclesTo(fn, this).filter(
        (fault) => !waiverOf(fault, fn, evidence, this),
      );
      const byReason = groupBy([...known, ...standing], ({ reason }) => reason);
      this.obstacles.set(
        fn,
        [...byReason.values()].map(([first]) => first!),
      );
    }
  }

  /** Says whether it can still change. */
  private judge(fn: Fn): boolean {
    const faults = obstaclesTo(fn, this).map((fault) => ({
      fault,
      ground: waiverOf(fault, fn, this.evidence, this),
    }));
    const standing = faults.filter(({ ground }) => !ground).map(({ fault }) => fault);
    const restsOnShape =
      groundOfRole(fn) === 'shape' ||
      faults.some(({ fault, ground }) => ground === 'shape' && fault.doubt === 'unseenCaller');
    const misgiving = restsOnShape && this.misgivingAbout(fn);
    if (misgiving) standing.push(misgiving);
    if (standing.length > 0) this.obstacles.set(fn, standing);
    else if (faults.length > 0) this.waived.set(fn, faults as { fault: Fault; ground: Ground }[]);
    return standing.length === 0;
  }

  isUnused(fn: Fn): boolean {
    return fn.uses.length === 0 || this.circles.has(fn);
  }

  mayBeIterator(fn: Fn): boolean {
    return mayBeIterator(fn, this.circles);
  }

  isCoroutine(fn: Fn): boolean {
    return this.coroutines.has(fn);
  }

  isConverted(fn: Fn): boolean {
    if (this.judging) remember(this.dependents, fn, () => new Set()).add(this.judging);
    return this.isCoroutine(fn) && this.isTarget(fn.place.path) && !this.obstacles.has(fn);
  }

  /** Whether a generator that an unknown `object.name()` may mean is converted. */
  convertsName(name: string | undefined): boolean {
    this.byName ??= groupBy([...this.coroutines], (fn) => fn.name);
    return this.byName.get(name ?? '')?.some((fn) => this.isConverted(fn)) ?? false;
  }

  blindDelegationsTo(method: string): Wait[] {
    return this.blindDelegations.get(method) ?? [];
  }

  /** Whether koa-router 5 calls it, or is in the app and may be the caller that cannot be seen. */
  mayRunOnOldRouter(fn: Fn): boolean {
    if (usesOf(fn, 'handler').some(({ registration }) => registration.host.passesNextFirst))
      return true;
    return (
      groundOfRole(fn) !== undefined && this.facts.routers.some((router) => router.passesNextFirst)
    );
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
