import { inspect } from 'node:util';
import { codedError } from '../errors';
import type { AnyMiddleware, DualMiddleware } from '../types';
import { dual } from './dual';
import { Stack } from './stack';

/** Joins middleware of any styles into one, which can itself be called in either. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- as koa-compose infers nothing here
export function compose<Context = any>(
  middleware: AnyMiddleware<Context>[],
): DualMiddleware<Context> {
  if (!Array.isArray(middleware)) {
    throw codedError(
      'KOEXIST_NOT_A_FUNCTION',
      `compose() takes an array of middleware. Got ${inspect(middleware, { depth: -1 })}.\n` +
        'Use compose([first, second]).',
    );
  }
  const stack = Stack.of(middleware);
  for (const fn of stack.list) stack.prepare(fn);
  return dual(stack);
}
