import type { EventEmitter } from 'node:events';
import { types } from 'node:util';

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
