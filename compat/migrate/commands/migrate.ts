import { realpathSync } from 'node:fs';
import { parseArgs } from 'node:util';
import type { Analysis } from '../analysis/survey';
import { scopeOf, type Scope } from '../check/scope';
import type { Finding } from '../model';

import { rewriteProject, type Migration } from '../rewrite/project';
import { describe } from '../rewrite/report';
import { save } from '../rewrite/save';
import { coloursFor, progress } from '../terminal';
import { readTrace, type Trace } from '../traces/read';
import { UserError } from '../user-error';

const HELP = `Usage: koexist migrate [options] [paths]

Rewrites Koa 1 code to async functions, where that can be shown to keep what it
does, and lists the rest. It reads the whole project, and changes only the paths.
Without --write, it prints a diff.

Options:
  --write        Change the files
  --force        Write even over uncommitted changes, or while Koa 1 is installed
  --from-trace   Drop toPromise where koexist trace only ever saw promises
  -h, --help     Show this help
  -v, --version  Show the version

Exits with 0, or with 2 on an error, such as a file that does not parse.`;

const OPTIONS = {
  write: { type: 'boolean' },
  force: { type: 'boolean' },
  'from-trace': { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

const ON_KOA_1 =
  'Koa 1 is installed, and cannot run async middleware. First install koexist under the name koa.';

export async function migrate(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const { write = false, force = false } = values;
  if (values.help) {
    console.log(HELP);
    return 0;
  }

  const cwd = realpathSync(process.cwd());
  const scope = scopeOf(positionals, cwd);
  const trace = values['from-trace'] ? requireTrace(scope.root) : undefined;
  const migration = withProgress(scope, trace);
  const breaksKoa1 = migration.changes.length > 0 && runsOnKoa1(migration.analysis);
  if (write && breaksKoa1 && !force) {
    throw new UserError(`${ON_KOA_1} No file was changed. To write all the same, add --force.`);
  }
  if (write) save(migration.changes, { cwd, force });

  const unreadable = unreadableIn(scope, migration.analysis);
  const warnings = breaksKoa1 ? [ON_KOA_1] : missingKoexist(migration);
  const outcome = { migration, scope, trace, unreadable, warnings, isWritten: write };
  console.log(describe(outcome, { cwd, colours: coloursFor() }));
  return unreadable.length > 0 ? 2 : 0;
}

function runsOnKoa1({ facts }: Analysis): boolean {
  return facts.apps.some(({ koa }) => koa.name === 'koa' && koa.major === 1 && koa.folder);
}

function requireTrace(root: string): Trace {
  const trace = readTrace(root);
  if (trace) return trace;
  throw new UserError('There is no trace. Record one first, as in koexist trace -- npm test.');
}

function withProgress({ files, targets }: Scope, trace?: Trace): Migration {
  const bar = progress('Reading files');
  try {
    return rewriteProject({ files, targets, onProgress: bar.update }, trace);
  } finally {
    bar.clear();
  }
}

function unreadableIn({ targets }: Scope, { problems }: Analysis): Finding[] {
  return problems
    .filter(({ path }) => targets.includes(path))
    .map(({ path, line, message }) => ({
      id: 'unreadable',
      path,
      line,
      subject: '',
      fix: message,
      automatic: false,
    }));
}

function missingKoexist({ analysis }: Migration): string[] {
  const { facts, packages } = analysis;
  const isMissing = facts.entryImports.some(({ place }) => !packages.koexistFor(place.path));
  return isMissing
    ? ['The code imports from koexist, which this project does not depend on. Install it.']
    : [];
}
