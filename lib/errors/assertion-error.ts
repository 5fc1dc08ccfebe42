import { nodeAssert } from '../libraries';

/** Where stock Koa checks a value with node:assert, callers may expect that kind of error. */
export function assertionError(message: string): Error {
  const { AssertionError } = nodeAssert();
  return new AssertionError({ message, stackStartFn: assertionError });
}
