import fs from 'node:fs';
import { constants } from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { remove } from '../project/disk';
import { withRecording } from '../../trace/environment';
import { projectRoot } from '../project/discover';
import { counted, relativePath } from '../terminal';
import { collect, readRecordings } from '../project/traces/collect';
import {
  loadTrace,
  saveTrace,
  TRACE_FOLDER,
  tracePath,
  type TraceData,
} from '../project/traces/file';
import { readTrace } from '../project/traces/read';
import { outlasting, runCommand } from '../project/traces/run';
import { reasonOf, UserError } from '../user-error';

const HELP = `Usage: koexist trace [options] -- <command>

Runs a test suite or a server, and records where legacy middleware is registered
and where Koa 3 would have answered differently. koexist check shows the result.
It also records how each generator runs, for koexist migrate --from-trace.

Options:
  --append    Add to the saved trace instead of replacing it
  -h, --help  Show this help

Example:
  koexist trace -- npm test

Exits as the command does, or with 2 if it cannot be run or the trace cannot be saved.`;

const OPTIONS = {
  append: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

/** npm and shells can end before the server that they started has shut down. */
const GRACE_MS = 5000;

export async function trace(args: string[]): Promise<number> {
  // npm and PowerShell swallow `--`, so the first word that is not an option starts the command too.
  const found = args.findIndex((arg) => arg === '--' || !arg.startsWith('-'));
  const split = found === -1 ? args.length : found;
  const { values } = parseArgs({ args: args.slice(0, split), options: OPTIONS });
  if (values.help) {
    console.log(HELP);
    return 0;
  }
  const command = args.slice(args[split] === '--' ? split + 1 : split);
  if (!command[0]) throw new UserError('Name a command to run, such as: koexist trace -- npm test');

  const root = projectRoot(process.cwd());
  // Refuse a damaged trace now, not after an hour of recording.
  loadTrace(root);
  const folder = makeRunFolder(root);
  const env = withRecording({ ...process.env, KOEXIST_TRACE: folder }, folder);
  const { code, signal } = await runCommand(command, env, () =>
    save(root, folder, values.append),
  ).finally(() => discard(folder));

  if (signal === null) return code;
  // A shell stops a script only if its child died of the signal, whatever the exit code.
  // SIGUSR1 would start Node's debugger instead.
  if (signal !== 'SIGUSR1') process.kill(process.pid, signal);
  return 128 + constants.signals[signal];
}

function makeRunFolder(root: string): string {
  const folder = path.join(root, TRACE_FOLDER);
  try {
    const isNew = fs.mkdirSync(folder, { recursive: true }) !== undefined;
    if (isNew) fs.writeFileSync(path.join(folder, '.gitignore'), '*\n');
    return fs.mkdtempSync(path.join(folder, 'run-'));
  } catch (error) {
    throw new UserError(`Cannot write to ${folder}: ${reasonOf(error)}.`);
  }
}

/** On Windows, a process that is still running may keep its recording from being removed. */
function discard(folder: string): void {
  try {
    remove(folder);
  } catch (error) {
    say(`could not remove ${relativePath(process.cwd(), folder)}: ${reasonOf(error)}.`);
  }
}

async function save(root: string, folder: string, append = false): Promise<void> {
  const pids = new Set(readRecordings(folder).map(({ pid }) => pid));
  const running = await outlasting([...pids], GRACE_MS);
  const recordings = readRecordings(folder);
  if (recordings.length === 0) {
    return say(
      'nothing was saved, because the command never loaded koexist. ' +
        'Install it under the name that the app requires, which is usually koa.',
    );
  }

  const earlier = readTrace(root);
  const data = collect(root, recordings, append ? earlier : undefined);
  saveTrace(root, data);
  if (running.length > 0) {
    say(`still running, and no longer recorded: process ${running.join(', ')}.`);
  }
  say(`saved ${summary(data)} in ${relativePath(process.cwd(), tracePath(root))}.`);
  if (data.places.length > 0) say('run koexist check to see them.');
  const runs = data.generators?.filter(({ way }) => way !== 'inspected') ?? [];
  const ran = new Set(runs.map(({ path, line, column }) => [path, line, column].join()));
  if (ran.size > 0) {
    say(`saw ${counted(ran.size, 'generator')} run. koexist migrate --from-trace goes by that.`);
  }
}

function summary({ places }: TraceData): string {
  const inApp = places.filter((place) => !place.dependency).length;
  return `${counted(inApp, 'place')} in the app and ${places.length - inApp} in dependencies`;
}

/** On standard error, which leaves the command's own output as it was. */
function say(message: string): void {
  console.error(`koexist trace: ${message}`);
}
