import { parseArgs } from 'node:util';
import { realPath } from '../project/disk';
import { installedFields } from '../project/dependencies';
import { isWithin } from '../project/discover';
import type { Package } from '../project/packages';
import type { Analysis } from '../plan/survey';
import { scopeOf, type Scope } from '../project/scope';
import type { Finding } from '../model';
import { rewriteProject, type Migration } from '../rewrite/project';
import { describe } from '../report/migration';
import { recoverAround, save } from '../project/save';
import { coloursFor, progress } from '../terminal';
import { readTrace, type Trace } from '../project/traces/read';
import { UserError } from '../user-error';

const HELP = `Usage: koexist migrate [options] [paths]

Rewrites Koa 1 code to async functions, where that can be shown to keep what it
does, and lists the rest. It reads the whole project, and changes only the paths.
Without --write, it prints a diff.

Options:
  --write        Change the files
  --force        Write even over uncommitted changes, read-only files and hard
                 links, or while Koa 1 is installed
  --from-trace   Also go by how koexist trace saw each generator and yield run
  --unsafe       Also rewrite what only its shape speaks for, and list the assumptions
  -h, --help     Show this help
  -v, --version  Show the version

Exits with 0, or with 2 on an error, such as a file that does not parse.`;

const OPTIONS = {
  write: { type: 'boolean' },
  force: { type: 'boolean' },
  'from-trace': { type: 'boolean' },
  unsafe: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

const ON_KOA_1 =
  'Koa 1 is installed, and cannot run async middleware. First install koexist under the name koa.';
const ASKS_FOR_KOA_1 =
  'package.json asks for Koa 1, which cannot run async middleware. Install koexist under the name koa.';
/** The findings whose fix stock Koa 1 cannot run. */
const NOT_ON_KOA_1 = new Set([
  'generatorMiddleware',
  'generatorHandler',
  'contextThis',
  'redirectBack',
]);

export async function migrate(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const { write = false, force = false } = values;
  if (values.help) {
    console.log(HELP);
    return 0;
  }

  const cwd = realPath(process.cwd());
  const scope = scopeOf(positionals, cwd);
  for (const note of recoverAround(scope.files, cwd)) console.log(note);
  const trace = values['from-trace'] ? requireTrace(scope.root) : undefined;
  const migration = withProgress(scope, trace, values.unsafe);
  const koa1 = needsKoexist(migration) ? koa1In(migration, scope) : undefined;
  if (write && koa1?.folder && !force) {
    throw new UserError(`${ON_KOA_1} No file was changed. To write all the same, add --force.`);
  }
  if (write) save(migration.changes, { cwd, force });

  const unreadable = unreadableIn(scope, migration.analysis);
  const warnings = koa1 ? [koa1.folder ? ON_KOA_1 : ASKS_FOR_KOA_1] : missingKoexist(migration);
  const outcome = { migration, scope, trace, unreadable, warnings, isWritten: write };
  console.log(describe(outcome, { cwd, colours: coloursFor() }));
  return unreadable.length > 0 ? 2 : 0;
}

/** Whether the changes would break an app on stock Koa 1. */
function needsKoexist(migration: Migration): boolean {
  const { changes, fixed } = migration;
  if (changes.length === 0) return false;
  return fixed.some(({ id }) => NOT_ON_KOA_1.has(id)) || missingKoexist(migration).length > 0;
}

function koa1In(
  { analysis: { facts, packages }, changes }: Migration,
  { root }: Scope,
): Package | undefined {
  // Another app in the workspace may stay on Koa 1, unless it runs this package's code.
  const name = installedFields(root)?.name;
  const affected = facts.apps.filter(
    ({ call: { site } }) =>
      isWithin(root, site.path) ||
      packages.declaredFor(site.path).some((each) => each.name === name),
  );
  const apps = affected.length > 0 ? affected : facts.apps;
  const used =
    apps.length > 0
      ? apps.map(({ koa }) => koa)
      : changes.map((change) => packages.find('koa', change.path));
  return used.find(({ name, major }) => name === 'koa' && major === 1);
}

function requireTrace(root: string): Trace {
  const trace = readTrace(root);
  if (trace) return trace;
  throw new UserError('There is no trace. Record one first, as in koexist trace -- npm test.');
}

function withProgress({ files, targets }: Scope, trace?: Trace, unsafe?: boolean): Migration {
  const bar = progress('Reading files');
  try {
    return rewriteProject({ files, targets, unsafe, onProgress: bar.update }, trace);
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
    ? [
        'The code imports from koexist, which this project does not depend on. Install it from its tarball or URL: it is not on npm.',
      ]
    : [];
}
