import { AssertionError } from 'node:assert';

/** Where stock Koa checks a value with node:assert, callers may expect that kind of error. */
export function assertionError(message: string): Error {
  return new AssertionError({ message, stackStartFn: assertionError });
}
