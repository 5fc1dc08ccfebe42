import isGeneratorByType from 'is-generator-function';
import type { Callable } from '../types';

export type Coroutine = Generator<unknown, unknown, unknown>;

type Tagged = { [Symbol.toStringTag]?: string; prototype?: unknown };

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** Goes by shape, as co does, so that compiled generators count. */
export function isGenerator(value: unknown): value is Coroutine {
  const candidate = value as (Coroutine & Partial<AsyncIterable<unknown>>) | undefined;
  return (
    typeof candidate?.next === 'function' &&
    typeof candidate.throw === 'function' &&
    !candidate[Symbol.asyncIterator]
  );
}

/** Beyond what the library knows, the tag survives Babel and other realms, and the prototype a spy. */
export function isGeneratorFunction(value: unknown): value is Callable {
  if (typeof value !== 'function') return false;
  const { prototype, [Symbol.toStringTag]: tag } = value as Tagged;
  return isGeneratorByType(value) || tag === 'GeneratorFunction' || isGenerator(prototype);
}

/** True for an async generator function and for what it returns. */
export function isAsyncGenerator(value: unknown): boolean {
  const tag = (value as Tagged | undefined)?.[Symbol.toStringTag];
  if (tag === 'AsyncGenerator' || tag === 'AsyncGeneratorFunction') return true;
  return typeof value === 'function' && isAsyncGenerator((value as Tagged).prototype);
}
