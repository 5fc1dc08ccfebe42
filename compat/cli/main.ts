import { readFileSync } from 'node:fs';
import path from 'node:path';
import { projectRoot } from './project/discover';
import { coloursFor } from './terminal';
import { UserError } from './user-error';

type Command = (args: string[]) => Promise<number>;

/* eslint-disable @typescript-eslint/no-require-imports -- trace and --help need no parser */
const COMMANDS: Record<string, () => Command> = {
  check: () => require('./commands/check').check,
  trace: () => require('./commands/trace').trace,
  migrate: () => require('./commands/migrate').migrate,
  upgrade: () => require('./commands/upgrade').upgrade,
};
/* eslint-enable @typescript-eslint/no-require-imports */

const HELP = `Usage: koexist <command> [options]

Commands:
  check [paths]       List what stands between the app and stock Koa 3
  trace -- <command>  Run tests or a server, and record the legacy code that runs
  migrate [paths]     Rewrite Koa 1 code to async functions
  upgrade [steps]     Upgrade the code and its packages to Koa 3, and test each step

Options:
  -h, --help     Show this help, or a command's: koexist check --help
  -v, --version  Show the version`;

async function main([name, ...args]: string[]): Promise<number> {
  if (name === undefined) throw new UserError(`Name a command.\n\n${HELP}`);
  if (name === 'help' && args[0]) return main([args[0], '--help']);
  if (['help', '--help', '-h'].includes(name)) return print(HELP);
  // What follows the first word after `trace` may belong to the traced command.
  const own = [name, ...(name === 'trace' ? args.slice(0, 1) : args)];
  if (own.includes('--version') || own.includes('-v')) return print(version());
  if (!Object.hasOwn(COMMANDS, name)) {
    const names = Object.keys(COMMANDS);
    const meant = (await import('./suggest.js')).suggest(name, names);
    const hint = meant
      ? `Did you mean "${meant}"?`
      : `The commands are ${new Intl.ListFormat('en-GB').format(names)}.`;
    throw new UserError(`Unknown command "${name}". ${hint}`);
  }

  try {
    return await COMMANDS[name]!()(args);
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code?.startsWith('ERR_PARSE_ARGS')) throw error;
    const [mistake] = (error as Error).message.split(/\.(?:\s|$)/);
    throw new UserError(`${mistake}. See koexist ${name} --help.`);
  }
}

function print(text: string): number {
  console.log(text);
  return 0;
}

function version(): string {
  const manifest = readFileSync(path.join(projectRoot(__dirname), 'package.json'), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

function fail(error: unknown): void {
  const label = coloursFor(process.stderr).red('koexist:');
  console.error(label, error instanceof UserError ? error.message : error);
  process.exitCode = 2;
}

// A reader such as `head` may leave early, which is no fault. Windows may call that EOF.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE' && error.code !== 'EOF') fail(error);
});

main(process.argv.slice(2)).then((code) => (process.exitCode ??= code), fail);
