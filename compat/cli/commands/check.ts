import { parseArgs } from 'node:util';
import { realPath } from '../project/disk';
import { asJson } from '../report/as-json';
import { asText } from '../report/as-text';
import { baselinePath, writeBaseline } from '../project/baseline';
import { compareWithBaseline, updatedBaseline } from '../plan/ratchet';
import { buildReport } from '../plan/inventory';
import type { Report } from '../plan/report';
import { unfinishedWrite } from '../project/save';
import { scopeOf } from '../project/scope';
import { coloursFor, counted, relativePath } from '../terminal';

const HELP = `Usage: koexist check [options] [paths]

Lists what stands between the app and stock Koa 3. It reads the current folder,
less node_modules and what git ignores, and runs none of the code.

Options:
  --json             Print the report as JSON
  --update-baseline  Accept today's findings, so that only new ones fail
  --all              List the findings that the baseline accepts, too
  -h, --help         Show this help
  -v, --version      Show the version

Exits with 0 when nothing is left or nothing is new, 1 with findings,
and 2 on an error, such as a file that does not parse.`;

const OPTIONS = {
  json: { type: 'boolean' },
  'update-baseline': { type: 'boolean' },
  all: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

export async function check(args: string[]): Promise<number> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  if (values.help) {
    console.log(HELP);
    return 0;
  }

  const cwd = realPath(process.cwd());
  const scope = scopeOf(positionals, cwd);
  const warning = unfinishedWrite(scope.files);
  if (warning) console.error(warning);
  const report = buildReport(scope);
  if (values['update-baseline']) accept(report, cwd);
  const width = process.stdout.columns || Infinity;
  const options = { cwd, colours: coloursFor(), width, all: Boolean(values.all) };
  console.log(values.json ? asJson(report, cwd) : asText(report, options));

  const failing = report.items.filter((item) => !item.accepted);
  // With a file unread, nobody can say what is left.
  if (failing.some(({ id }) => id === 'unreadable')) return 2;
  return failing.length > 0 ? 1 : 0;
}

function accept(report: Report, cwd: string): void {
  const { root } = report.scope;
  const entries = updatedBaseline(report);
  writeBaseline(root, entries);
  report.baseline = compareWithBaseline(report, entries);
  const file = relativePath(cwd, baselinePath(root));
  console.error(`Wrote ${counted(entries.length, 'finding')} to ${file}. Commit it.`);
}
