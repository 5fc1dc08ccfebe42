import type { EventEmitter } from 'node:events';
import { types } from 'node:util';

/** The codes of the errors and warnings that the library raises. docs/api.md explains each. */
export const CODES = [
  'KOEXIST_NOT_A_FUNCTION',
  'KOEXIST_ASYNC_GENERATOR',
  'KOEXIST_INVALID_YIELD',
  'KOEXIST_HALF_CONVERTED',
  'KOEXIST_DROPPED_GENERATOR',
  'KOEXIST_EAGER_GUARD',
  'KOEXIST_SECOND_ARGUMENT',
  'KOEXIST_EXPRESS_MIDDLEWARE',
  'KOEXIST_NOT_A_ROUTER',
  'KOEXIST_INVALID_COMPAT',
  'KOEXIST_FORGOTTEN_AWAIT',
  'KOEXIST_INVALID_HEADER',
  'KOEXIST_INVALID_BODY',
  'KOEXIST_INCOMPLETE_BODY',
  'KOEXIST_INVALID_OPTION',
  'KOEXIST_FAKE_TIMERS',
] as const;

export type Code = (typeof CODES)[number];

/** An error with a stable `code`, which its stack shows as Node's own errors do. */
export function codedError(
  code: Code,
  message: string,
  Kind: ErrorConstructor = TypeError,
): Error & { code: Code } {
  const error = Object.assign(new Kind(message), { code });
  Error.captureStackTrace(error, codedError);
  error.stack = error.stack?.replace(error.name, `${error.name} [${code}]`);
  return error;
}

/** True for an error from another realm too. */
export function isError(value: unknown): value is Error {
  try {
    return types.isNativeError(value) || value instanceof Error;
  } catch {
    return false; // A revoked proxy refuses even to give its prototype.
  }
}

/** Emits `error` on an app. Nothing is left to catch a listener's own failure, so it is logged. */
export function emitError(app: Pick<EventEmitter, 'emit'>, error: unknown, ctx: unknown): void {
  try {
    app.emit('error', error, ctx);
  } catch (failure) {
    console.error(failure);
  }
}
