import statuses from 'statuses';
import type { Version } from '../../compat/behaviours';
import { trace } from '../../compat/trace';
import { assertionError } from '../errors/assertion-error';

/** Koa 1 takes only a status that has a name. Its list had one that is now withdrawn. */
const WITHDRAWN = 306;

/** Apps for Koa 1 and 2 name a status of their own as `statuses[700] = '…'`. */
export function phraseOf(status: number): string | undefined {
  return statuses.message[status] ?? (statuses as unknown as typeof statuses.message)[status];
}

export function assertStatus(status: number, version: Version): void {
  if (typeof status === 'number' && phraseOf(status) !== undefined) return;

  if (version === 1 ? typeof status !== 'number' : !Number.isInteger(status)) {
    throw assertionError('status code must be a number');
  }
  const isInRange = Number.isInteger(status) && status >= 100 && status <= 999;
  if (isInRange && (version !== 1 || status === WITHDRAWN)) return;
  if (isInRange) trace?.differs('unknownStatus');
  throw assertionError(`invalid status code: ${status}`);
}
