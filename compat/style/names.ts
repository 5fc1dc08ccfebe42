import type { Callable } from '../types';
import { functionLikelyBehind, isDouble } from './doubles';

/** What a message calls a middleware. */
export function nameOf(fn: Callable): string {
  const { _name, displayName } = fn as { _name?: unknown; displayName?: unknown };
  const ofDouble = isDouble(fn) && (displayName || functionLikelyBehind(fn)?.name);
  return String(_name || ofDouble || fn.name || 'anonymous');
}

// A name is asked only where a function's text leaves two readings. Compilers put `_` before one,
// or a number after it, to avoid shadowing.

export function isContextName(name = ''): boolean {
  return /^_?(?:ctx|context)\d*$/.test(name);
}

export function isNextName(name = ''): boolean {
  return /^_?next\d*$/.test(name);
}
