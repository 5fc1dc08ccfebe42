import { spawn as spawnPlainly, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import spawn from 'cross-spawn';
import { reasonOf, UserError } from '../../user-error';

export type Ending = { code: number; signal: null } | { code: null; signal: NodeJS.Signals };

const WINDOWS = process.platform === 'win32';
const SIGNALS: NodeJS.Signals[] = WINDOWS
  ? ['SIGINT', 'SIGBREAK', 'SIGHUP']
  : ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'];

/**
 * Tells whether a signal was sent to the whole process group, as Ctrl-C is, or to this process
 * alone. Node does not say, and to pass on one that the command got too would deliver it twice,
 * which many servers take as an order to skip their graceful shutdown. So an idle `cat` stands in
 * the group: if it still echoes, the signal was not for everyone.
 */
class Bystander {
  private readonly cat = spawnPlainly('cat', { stdio: ['pipe', 'pipe', 'ignore'] });
  private readonly killed = new Promise<boolean>((resolve) => {
    this.cat.on('exit', (_code, signal) => resolve(signal !== null));
    this.cat.on('error', () => resolve(false));
    this.cat.stdin.on('error', () => {});
  });

  async wasSignalled(): Promise<boolean> {
    this.cat.stdin.write('\n');
    return Promise.race([this.killed, once(this.cat.stdout, 'data').then(() => false)]);
  }

  dismiss(): void {
    this.cat.stdin.end();
  }
}

/** Runs a command in this terminal. No signal ends this process until `afterwards` is done. */
export async function runCommand(
  [program = '', ...args]: string[],
  env: NodeJS.ProcessEnv,
  afterwards: (ending: Ending) => Promise<void>,
): Promise<Ending> {
  // On Windows, every signal comes from the console, which gives it to every process.
  let bystander = WINDOWS ? undefined : new Bystander();
  let child: ChildProcess | undefined;
  let relayed = Promise.resolve();
  const relay = (signal: NodeJS.Signals): void => {
    relayed = relayed.then(async () => {
      if (!bystander) return;
      if (await bystander.wasSignalled()) bystander = new Bystander();
      else child?.kill(signal);
    });
  };

  for (const signal of SIGNALS) process.on(signal, relay);
  try {
    let ending: Ending;
    try {
      child = spawn(program, args, { env, stdio: 'inherit' });
      const [code, signal] = await once(child, 'exit');
      ending = { code, signal };
    } catch (error) {
      throw cannotStart(program, error);
    }
    await afterwards(ending);
    return ending;
  } finally {
    for (const signal of SIGNALS) process.off(signal, relay);
    await relayed;
    bystander?.dismiss();
  }
}

/** Waits up to `milliseconds` for the processes to end, and gives those that have not. */
export async function outlasting(pids: number[], milliseconds: number): Promise<number[]> {
  const deadline = Date.now() + milliseconds;
  let running = pids.filter(isRunning);
  while (running.length > 0 && Date.now() < deadline) {
    await sleep(20);
    running = running.filter(isRunning);
  }
  return running;
}

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // In a container with no init, an orphan that has ended stays a zombie for good.
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

function cannotStart(program: string, error: unknown): UserError {
  const { code } = error as NodeJS.ErrnoException;
  const reason =
    code === 'EACCES'
      ? 'it is not executable'
      : code === 'ENOENT'
        ? 'there is no such command'
        : reasonOf(error);
  const advice = /\.[cm]?js$/.test(program)
    ? ` Try: koexist trace -- node ${program}`
    : /[\s=]/.test(program)
      ? ` For a line of shell, use: koexist trace -- ${WINDOWS ? 'cmd /c "..."' : "sh -c '...'"}`
      : '';
  return new UserError(`Cannot run "${program}": ${reason}.${advice}`);
}
