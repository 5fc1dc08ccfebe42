import { AsyncLocalStorage } from 'node:async_hooks';
import type Application from './types/application';

/** Gives the app the storage behind `currentContext`: the one that is passed, or a new one. */
export function attachStorage(
  app: Pick<Application<unknown, object>, 'ctxStorage'>,
  option: true | AsyncLocalStorage<object>,
): void {
  const attach = (): void => {
    app.ctxStorage = option instanceof AsyncLocalStorage ? option : new AsyncLocalStorage();
  };
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- slow to load, and seldom used
  const { startupSnapshot } = require('node:v8') as typeof import('node:v8');
  if (!startupSnapshot?.isBuildingSnapshot?.()) return attach();

  // A storage cannot be saved in a startup snapshot.
  Object.assign(app, { ctxStorage: null });
  startupSnapshot.addDeserializeCallback(attach);
}
