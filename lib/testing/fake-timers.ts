import { scheduler } from 'node:timers/promises';
import { runInThisContext } from 'node:vm';
import { codedError } from '../../compat/errors';

// Fake timers may be installed before this file loads, so it keeps no copy of a timer to use or to
// compare with. It waits on `scheduler` and `AbortSignal`, which Sinon leaves alone.

/** The sandbox of an old Jest has none. */
const NodeAbortSignal: typeof AbortSignal = runInThisContext('AbortSignal');

interface Clock {
  runMicrotasks(): void;
}

/** @sinonjs/fake-timers, which Sinon, Jest and Vitest share, puts its clock on each fake. */
function clockOf(timer: object | undefined): Clock | undefined {
  return (timer as { clock?: Clock } | undefined)?.clock;
}

/** Throws if Node's streams would stall. */
export function assertRealTicks(): void {
  const faked = [
    clockOf(process.nextTick) && 'nextTick',
    clockOf(globalThis.queueMicrotask) && 'queueMicrotask',
  ].filter(Boolean);
  if (faked.length === 0) return;
  throw codedError(
    'KOEXIST_FAKE_TIMERS',
    `inject() cannot run while fake timers replace ${faked.join(' and ')}, which streams need. ` +
      'Leave nextTick and queueMicrotask out of toFake, as in ' +
      "sinon.useFakeTimers({ toFake: ['Date', 'setTimeout', 'clearTimeout'] }). " +
      "Jest's setting is doNotFake.",
    Error,
  );
}

/** Reports fake timers that are installed later. It keeps no process alive. */
export function watchTicks(fail: (error: unknown) => void): () => void {
  let beat: AbortSignal;
  const wait = (): void => {
    beat = NodeAbortSignal.timeout(20);
    beat.addEventListener('abort', check);
  };
  const check = (): void => {
    try {
      assertRealTicks();
      wait();
    } catch (error) {
      fail(error);
    }
  };
  wait();
  return () => beat.removeEventListener('abort', check);
}

/**
 * Streams, and so body parsers, wait on events that a fake `nextTick` holds back. So until `work`
 * settles, this runs the clock's queued ticks. It never moves the time.
 */
export async function keepFlowing<T>(work: Promise<T>): Promise<T> {
  let working = true;
  const pump = async (): Promise<void> => {
    while (working && clockOf(process.nextTick)) {
      await scheduler.wait(1);
      if (working) clockOf(process.nextTick)?.runMicrotasks();
    }
  };
  try {
    // A tick that throws fails the run.
    return await Promise.race([work, pump().then(() => work)]);
  } finally {
    working = false;
  }
}
