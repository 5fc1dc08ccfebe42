import { isError } from '../../compat/report';
import { trace } from '../../compat/trace/index';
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
  if (app.env === 'test' && behaviours.testLogging === 1)
    return trace?.differs('testLogging', error);

  const indented = String(error.stack || error).replace(/^/gm, '  ');
  if (behaviours.errorLogFormat !== 1) return console.error(`\n${indented}\n`);
  trace?.differs('errorLogFormat', error);
  console.error();
  console.error(indented);
  console.error();
}
