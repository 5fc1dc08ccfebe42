import type { Facts } from '../analysis/facts';
import type { Wait } from '../analysis/flow/wait';
import { awaitingFor, wraps } from './awaits';
import { callsOwnMethod } from './context-methods';
import type { Verdicts } from './decide';
import type { Awaiting } from './edits';
import { mayAssume } from './evidence';
import type { Guesses } from './guesses';
import type { Libraries } from './libraries';
import { isRewritten } from './order';
import type { Plan } from './plan';
import { isLazy, isPromise } from './values';

const MAY_BE_PROMISE = /^(promises?|thenable|double|own)$/;

/** Chooses what takes the place of each wait: by the code, else by the trace, else by its shape. */
export class WaitPlanner {
  constructor(
    private readonly verdicts: Verdicts,
    private readonly guesses: Guesses | undefined,
    private readonly plan: Plan,
    private readonly libraries: Libraries,
  ) {}

  awaitingFor(wait: Wait): Awaiting {
    const proved = awaitingFor(wait, this.verdicts);
    if (wraps(proved) && callsOwnMethod(wait, this.verdicts, this.libraries))
      return { as: 'value' };
    return (wraps(proved) && (this.asSeen(wait) ?? this.asGuessed(wait))) || proved;
  }

  /** Drops each `toPromise` of an earlier run that is no longer needed. */
  planToPromiseCalls({ toPromiseCalls }: Facts): void {
    const { verdicts, plan } = this;
    for (const { wait, call } of toPromiseCalls) {
      if (!isRewritten(wait, verdicts) || call.site.callees.length > 1) continue;
      const proved = awaitingFor(wait, verdicts);
      const awaiting = this.awaitingFor(wait);
      if (wraps(proved) && !wraps(awaiting)) {
        plan.edit(wait.place, { kind: 'await', awaiting });
      } else if (!wraps(proved) || this.startsAsyncItem(wait, proved)) {
        const fix = 'Remove it: what it is given is a promise now.';
        plan.report('needlessWrapper', wait.place, 'toPromise()', fix, { kind: 'await', awaiting });
      }
    }
  }

  /** An item that now starts at once must not overtake the lazy ones before it. */
  private startsAsyncItem({ operand }: Wait, awaiting: Awaiting): boolean {
    return (
      awaiting.as === 'all' &&
      operand.parts.some(({ cell }) => cell.values.some((value) => isPromise(value, this.verdicts)))
    );
  }

  private asSeen(wait: Wait): Awaiting | undefined {
    const { verdicts } = this;
    const given = verdicts.evidence.observed?.gaveOnlyPromises(wait, verdicts);
    if (!given || this.mayBeLazy(wait)) return undefined;
    if (given === 'array' && !verdicts.hasPromise(wait.place.path)) return undefined;
    this.plan.observed++;
    return given === 'array' ? { as: 'all', wrapped: [] } : { as: 'value' };
  }

  /** Whether the code shows a thunk or a generator that the trace happened to miss. */
  private mayBeLazy({ operand }: Wait): boolean {
    return [operand, ...operand.parts].some(({ cell }) =>
      cell.values.some((value) => isLazy(value, this.verdicts)),
    );
  }

  private asGuessed(wait: Wait): Awaiting | undefined {
    const { evidence } = this.verdicts;
    if (!this.guesses || !mayAssume(evidence, wait.place)) return undefined;
    const kinds = [...(evidence.observed?.kindsAt(wait) ?? [])];
    if (kinds.some((kind) => !MAY_BE_PROMISE.test(kind))) return undefined;
    if (evidence.observed?.calleesOf(wait).some((fn) => !this.verdicts.isConverted(fn)))
      return undefined;
    const guess = this.guesses.awaitingFor(wait);
    const id = this.guesses.isOwn(wait.operand) ? 'ownFunction' : 'promise';
    if (guess) this.plan.assume(id, wait.place);
    return guess;
  }
}
