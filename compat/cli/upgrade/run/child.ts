import { spawn as spawnPlainly, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { stripVTControlCharacters } from 'node:util';
import spawn from 'cross-spawn';
import { reasonOf } from '../../user-error';

const WINDOWS = process.platform === 'win32';
const POLL_MS = 100;
/** For a process to end when it is asked to, and for the last of its output to arrive. */
const GRACE_MS = 2000;
/** How much of the output is kept in memory, and how much in the log. */
const MOST_CHARACTERS = 20_000_000;

export interface Job {
  /** A program with its arguments, or a line for the shell. */
  command: string[] | string;
  cwd: string;
  env: NodeJS.ProcessEnv;
  /** The file to which the output is added. */
  log: string;
  signal?: AbortSignal;
  /** Asked as it runs, with times in milliseconds. If so, it is ended. */
  isStuck?(progress: { output: string; elapsed: number; silence: number }): boolean;
}

export interface Ended {
  /** How it failed, such as `exited with 1`. Nothing if it did not, or if it was stuck. */
  fault?: string;
  wasStuck: boolean;
  output: string;
  elapsed: number;
}

export function lineOf(command: Job['command']): string {
  return [command].flat().join(' ');
}

/** Runs a command to its end. Nothing that it starts outlives it, or this process. */
export async function run({ command, cwd, env, log, signal, isStuck }: Job): Promise<Ended> {
  signal?.throwIfAborted();
  const descriptor = fs.openSync(log, 'a');
  fs.writeSync(descriptor, `\n$ ${lineOf(command)}\n`);
  const [program, ...args] = [command].flat();
  const shell = typeof command === 'string';
  const stdio = ['ignore', 'pipe', 'pipe'] as ['ignore', 'pipe', 'pipe'];
  // On Windows, cross-spawn takes a shell's exit code 1 to mean that there is no such command.
  const start = shell ? spawnPlainly : spawn;
  const child = start(program!, args, { cwd, env: current(env), shell, stdio, detached: !WINDOWS });
  const guard = guardOf(child);

  const started = performance.now();
  let heard = started;
  let output = '';
  for (const stream of [child.stdout!, child.stderr!]) {
    stream.setEncoding('utf8').on('data', (chunk: string) => {
      const text = stripVTControlCharacters(chunk);
      heard = performance.now();
      if (output.length < MOST_CHARACTERS) fs.writeSync(descriptor, text);
      if (output.length > 2 * MOST_CHARACTERS) output = output.slice(-MOST_CHARACTERS);
      output += text;
    });
  }

  let fault: string | undefined;
  let isOver = false;
  const closed = once(child, 'close').catch(() => {});
  const exited = once(child, 'exit')
    .then(
      ([code, by]) => (code === 0 ? undefined : by ? `was ended by ${by}` : `exited with ${code}`),
      (error: NodeJS.ErrnoException) =>
        `could not be started: ${error.code === 'ENOENT' ? 'there is no such command' : reasonOf(error)}`,
    )
    .then((how) => ([fault, isOver] = [how, true]));

  let wasStuck = false;
  while (!isOver && !wasStuck && !signal?.aborted) {
    await within(POLL_MS, exited);
    const now = performance.now();
    wasStuck =
      !isOver && Boolean(isStuck?.({ output, elapsed: now - started, silence: now - heard }));
  }
  const elapsed = performance.now() - started;

  if (!isOver || !WINDOWS) end(child, 'SIGTERM');
  await within(GRACE_MS, closed);
  if (!WINDOWS) end(child, 'SIGKILL');
  guard?.kill();
  child.stdout!.removeAllListeners('data').destroy();
  child.stderr!.removeAllListeners('data').destroy();
  fs.closeSync(descriptor);
  signal?.throwIfAborted();
  return { fault: wasStuck ? undefined : fault, wasStuck, output, elapsed };
}

/** Yarn gave this process its loader, which an install removes once no package needs it. */
function current(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const loader = /--experimental-loader (file:\S+\.pnp\.loader\.mjs)/.exec(env.NODE_OPTIONS ?? '');
  if (!loader || fs.existsSync(fileURLToPath(loader[1]!))) return env;
  return { ...env, NODE_OPTIONS: env.NODE_OPTIONS!.replace(loader[0], '') };
}

function within(milliseconds: number, event: Promise<unknown>): Promise<unknown> {
  return Promise.race([event, sleep(milliseconds, undefined, { ref: false })]);
}

/** Ends the child and all that it has started. */
function end({ pid }: ChildProcess, signal: NodeJS.Signals): void {
  if (pid === undefined) return;
  try {
    if (WINDOWS) spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore' });
    else process.kill(-pid, signal);
  } catch {
    // They have all ended.
  }
}

/**
 * A shell that ends the child's process group if its input closes, as it does when this process
 * is killed. Otherwise an install would go on writing while the next run undoes it.
 */
function guardOf({ pid }: ChildProcess): ChildProcess | undefined {
  if (WINDOWS || pid === undefined) return undefined;
  return spawnPlainly('/bin/sh', ['-c', `read line; kill -s KILL -- -${pid}`], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  }).on('error', () => {});
}
