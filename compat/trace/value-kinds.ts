import { types } from 'node:util';
import { isGenerator, isGeneratorFunction, isThenable } from '../style/generators';
import { isDouble } from './doubles';
import type { ValueKind } from './journal';
import { isTestFile } from './origins';

/** What code in `file` was given. To a test, its own promises are the real thing. */
export function kindAt(file: string, value: unknown): ValueKind {
  const kind = kindOf(value);
  if (kind !== 'promise' && kind !== 'promises') return kind;
  if ([value].flat().some(isDouble) && !isTestFile(file)) return 'double';
  return kind === 'promise' && !types.isPromise(value) ? 'thenable' : kind;
}

/** The kinds that co tells apart, in its order. */
export function kindOf(value: unknown): ValueKind {
  if (!value) return 'other';
  if (isThenable(value)) return 'promise';
  if (isGenerator(value) || isGeneratorFunction(value)) return 'generator';
  if (typeof value === 'function') return 'thunk';
  if (Array.isArray(value)) return suitsPromiseAll(value) ? 'promises' : 'array';
  return value.constructor?.name === 'Object' ? 'object' : 'other';
}

/** A list with no promise in it, such as an empty one, says nothing of what the next will hold. */
function suitsPromiseAll(items: unknown[]): boolean {
  return items.some(isThenable) && items.every((item) => isThenable(item) || Object(item) !== item);
}
