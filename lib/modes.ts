import { isDeepStrictEqual } from 'node:util';
import type { BehaviourId, Behaviours, Version } from '../compat/behaviours';
import { trace } from '../compat/trace';

// The two ways to ask which Koa an app follows at a place. Each also tells `koexist trace` when
// Koa 3 would have answered otherwise.

/**
 * Whether the app follows a Koa from before `version`. Ask only once the answer is known to matter.
 * `origin` leads back to the user's code, if that has left the stack.
 */
export function isBefore(
  version: Version,
  id: BehaviourId,
  behaviours: Behaviours,
  origin?: unknown,
): boolean {
  if (behaviours[id] >= version) return false;
  trace?.differs(id, origin);
  return true;
}

/** What `compute` gives for the Koa that the app follows. It may be called for Koa 3 as well. */
export function byVersion<T>(
  id: BehaviourId,
  behaviours: Behaviours,
  compute: (version: Version) => T,
  origin?: unknown,
): T {
  const value = compute(behaviours[id]);
  if (trace && !isDeepStrictEqual(value, compute(3))) trace.differs(id, origin);
  return value;
}
