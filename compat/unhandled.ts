import timers = require('node:timers');

// Taken now, before a test can fake it.
const { setImmediate } = timers;

const claims = new Map<unknown, () => void>();

/**
 * If Node finds a promise rejected with `reason` unhandled in this turn of the event loop, calls
 * `handle` in place of ending the process. Every other rejection is left to Node.
 */
export function claimIfUnhandled(reason: unknown, handle: () => void): void {
  if (claims.size === 0) interceptForOneTurn();
  claims.set(reason, handle);
}

/** A listener would not do: its mere presence turns off Node's default for all rejections. */
function interceptForOneTurn(): void {
  const { emit } = process;
  function intercept(this: unknown, ...args: unknown[]): boolean {
    const handle = args[0] === 'unhandledRejection' && claims.get(args[1]);
    if (!handle) return Reflect.apply(emit, this, args) as boolean;
    handle();
    return true;
  }
  Reflect.set(process, 'emit', intercept);
  setImmediate(() => {
    claims.clear();
    if (Object.is(process.emit, intercept)) process.emit = emit;
  });
}
