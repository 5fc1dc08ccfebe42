import { isError } from '../../compat/errors';
import { isBefore } from '../modes';
import type Application from '../types/application';
import { assertionError } from './assertion-error';
import { nonErrorMessage } from './non-errors';

/** What an app does with an error when it has no listener of its own. */
export function logError(
  app: Pick<Application, 'behaviours' | 'env' | 'silent'>,
  error: Error & { status?: number; expose?: boolean },
): void {
  const { behaviours } = app;
  if (!isError(error)) {
    const message = nonErrorMessage(error, behaviours.nonErrorMessage);
    throw behaviours.nonErrorMessage === 1 ? assertionError(message) : new TypeError(message);
  }
  // The client was told of these.
  if (error.status === 404 || error.expose || app.silent) return;
  if (app.env === 'test' && isBefore(2, 'testLogging', behaviours, error)) return;

  const indented = String(error.stack || error).replace(/^/gm, '  ');
  if (!isBefore(2, 'errorLogFormat', behaviours, error)) return console.error(`\n${indented}\n`);
  console.error();
  console.error(indented);
  console.error();
}
