import { inspect } from 'node:util';
import { codedError } from '../errors';
import type { Callable } from '../types';
import { isAsyncGenerator } from './generators';
import { isContextName, isNextName, nameOf } from './names';
import type { Signature } from './signature';

/** Refuses what no style can run. */
export function assertFunction(fn: unknown): asserts fn is Callable {
  if (typeof fn !== 'function') {
    const isRouter = typeof (fn as { routes?: unknown } | undefined)?.routes === 'function';
    const found = isRouter ? 'a router' : inspect(fn, { depth: -1, maxStringLength: 40 });
    const fix = isRouter ? 'router.routes()' : 'async (ctx, next) => {} or function* (next) {}';
    throw codedError(
      'KOEXIST_NOT_A_FUNCTION',
      `middleware must be a function! Got ${found}.\nPass ${fix}.`,
    );
  }
  if (isAsyncGenerator(fn)) {
    throw codedError(
      'KOEXIST_ASYNC_GENERATOR',
      `middleware "${nameOf(fn as Callable)}" is an async generator, which Koa cannot run.\n` +
        'Use async (ctx, next) => {} or function* (next) {}.',
    );
  }
}

/** Refuses a generator that expects `(ctx, next)`. */
export function assertFullyGenerator(fn: Callable, signature: Signature): void {
  if (!expectsContextFirst(signature)) return;
  const params = signature.params.map(({ name }) => name).join(', ');
  throw codedError(
    'KOEXIST_HALF_CONVERTED',
    `middleware "${nameOf(fn)}" is declared as function* (${params}), ` +
      'but a generator is given next first.\n' +
      'Use async (ctx, next) => {} with await next(), or function* (next, ctx) {} with yield next.',
  );
}

function expectsContextFirst({ params: [first, second], self, forwards }: Signature): boolean {
  if (!first || forwards || first.uses.has('awaited') || second?.uses.has('read')) return false;
  // A Koa 1 generator may double as a helper, with arguments that it tests for or does without.
  if (first.isOptional || (second?.isOptional && !isNextName(second.name))) return false;
  const readsFirst = first.uses.has('read');
  if (!second) return readsFirst && self === 'unused';
  if (second.uses.has('awaited')) return true;

  const isNamedSo = isContextName(first.name) || isNextName(second.name);
  const callsSecond = second.uses.has('called');
  if (self === 'unused') return readsFirst || callsSecond || isNamedSo;
  return isNamedSo ? readsFirst || callsSecond : callsSecond && !second.uses.has('passed');
}
