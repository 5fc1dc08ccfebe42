import { errorMonitor, type EventEmitter } from 'node:events';
import { culpritOf } from '../../compat/adapter/drive';

const explained = new WeakSet<Error>();
const watched = new WeakSet<EventEmitter>();
const firstErrors = new WeakMap<object, unknown>();

/** Adds the middleware's name and the fix to co's complaint about a `yield`. Returns `error`. */
export function explainBadYield(error: unknown): unknown {
  const culprit = culpritOf(error);
  if (culprit === undefined) return error;

  const complaint = error as Error;
  if (explained.has(complaint)) return error;
  explained.add(complaint);

  // Read first, because V8 may write the stack only when it is first asked for.
  const { message, stack } = complaint;
  complaint.message +=
    `\nMiddleware "${culprit}" yielded it. If it came from a stub, use ` +
    'stub.returns(resolved(value)) or stub.returns(rejected(error)).';
  complaint.stack = stack?.replace(message, () => complaint.message);
  return error;
}

/** A monitor sees each error before the app's listeners do, and does not count as one of them. */
export function watchErrors(app: EventEmitter): void {
  if (watched.has(app)) return;
  watched.add(app);
  app.on(errorMonitor, (error: unknown, ctx?: { req?: object }) => {
    explainBadYield(error);
    if (ctx?.req && !firstErrors.has(ctx.req)) firstErrors.set(ctx.req, error);
  });
}

/** The first error that a watched app emitted for this request. */
export function firstErrorOf(req: object): unknown {
  return firstErrors.get(req);
}
