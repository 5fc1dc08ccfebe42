import { constants } from 'node:os';
import { SIGNALS } from '../../project/write';

/** npm passes on a Ctrl-C that this process has had from the terminal already. */
const ECHO_MS = 1000;

export class Interrupted extends Error {
  constructor(readonly signal: NodeJS.Signals) {
    super(`Interrupted by ${signal}`);
  }

  /** A shell stops a script only if its child died of the signal. Gives the code for Windows. */
  raise(): number {
    if (process.platform !== 'win32') process.kill(process.pid, this.signal);
    return 128 + constants.signals[this.signal];
  }
}

/** The first signal asks `work` to stop, with an `Interrupted`. A second one ends the process. */
export async function interruptible<Answer>(
  work: (signal: AbortSignal) => Promise<Answer>,
): Promise<Answer> {
  const controller = new AbortController();
  let firstAt: number | undefined;
  const release = (): void => SIGNALS.forEach((signal) => process.off(signal, stop));
  function stop(signal: NodeJS.Signals): void {
    firstAt ??= Date.now();
    controller.abort(new Interrupted(signal));
    if (Date.now() - firstAt < ECHO_MS) return;
    release();
    process.exit(new Interrupted(signal).raise());
  }
  for (const signal of SIGNALS) process.on(signal, stop);
  try {
    return await work(controller.signal);
  } finally {
    release();
  }
}
