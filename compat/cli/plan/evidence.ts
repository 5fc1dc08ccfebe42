import type { Fn } from '../analysis/flow/functions';
import type { Form } from '../analysis/flow/uses';
import type { Place } from '../analysis/flow/value';
import type { Fault, Wait } from '../analysis/flow/wait';
import { keyAt } from './assumptions';

/** What a rewrite rests on, the firmest first. */
export const GROUNDS = ['code', 'trace', 'shape'] as const;
export type Ground = (typeof GROUNDS)[number];

/** What a trace saw of the code as it is now. */
export interface Observations {
  /** How a generator was registered, if it only ever ran as one kind of handler. */
  formOf(fn: Fn): Form | undefined;
  /** Whether every run of the generator shows that a doubt about it is unfounded. */
  clears(fn: Fn, fault: Fault): boolean;
  /** The kinds of value that a `yield` or a `toPromise` was given. */
  kindsAt(wait: Wait): ReadonlySet<string> | undefined;
}

/** What may stand in for proof. */
export interface Evidence {
  observed?: Observations;
  /** Go by the shape of the code. */
  unsafe?: boolean;
  /** The keys of the assumptions that must not be made all the same. */
  refused?: ReadonlySet<string>;
}

export function mayAssume({ unsafe, refused }: Evidence, place: Place): boolean {
  return Boolean(unsafe) && !refused?.has(keyAt(place));
}

/** What lets a generator change in spite of a fault, if anything does. */
export function waiverOf(fault: Fault, fn: Fn, evidence: Evidence): Ground | undefined {
  if (!fault.doubt) return undefined;
  if (evidence.observed?.clears(fn, fault)) return 'trace';
  return mayAssume(evidence, fn.place) ? 'shape' : undefined;
}
