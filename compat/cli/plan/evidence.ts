import type { ValueKind } from '../../trace/journal';
import type { Fn } from '../analysis/flow/functions';
import type { Form } from '../analysis/flow/uses';
import type { Place } from '../analysis/flow/value';
import type { Fault, Wait } from '../analysis/flow/wait';
import { keyAt } from './assumptions';
import type { Decisions } from './values';

/** What a rewrite rests on, the firmest first. */
export const GROUNDS = ['code', 'trace', 'shape'] as const;
export type Ground = (typeof GROUNDS)[number];

/** What a trace saw of the code as it is now. */
export interface Observations {
  /** How a generator was registered, if it only ever ran as one kind of handler. */
  formOf(fn: Fn): Form | undefined;
  /** Whether it ran, and was only ever called by a `yield`. */
  isHelper(fn: Fn): boolean;
  /** Whether the project's own code called its `next`. */
  wasStepped(fn: Fn): boolean;
  /** Whether every run of the generator shows that a doubt about it is unfounded. */
  clears(fn: Fn, fault: Fault, decisions: Decisions): boolean;
  /** The kinds of value that a `yield` or a `toPromise` was given. */
  kindsAt(wait: Wait): ReadonlySet<ValueKind> | undefined;
  /** The generators that were called for a `yield`. */
  calleesOf(wait: Wait): readonly Fn[];
  /** Whether all that it was given will be a promise, or an array of them. */
  gaveOnlyPromises(wait: Wait, decisions: Decisions): 'alone' | 'array' | undefined;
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
export function waiverOf(
  fault: Fault,
  fn: Fn,
  evidence: Evidence,
  decisions: Decisions,
): Ground | undefined {
  if (!fault.doubt || evidence.observed?.wasStepped(fn)) return undefined;
  if (evidence.observed?.clears(fn, fault, decisions)) return 'trace';
  return !fault.needsTrace && mayAssume(evidence, fn.place) ? 'shape' : undefined;
}
