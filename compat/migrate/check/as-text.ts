import { counted, relativePath, type Colours } from '../terminal';
import { TITLES, type Item } from './item';
import { nextStep } from './next-step';
import { countKinds, type Report } from './report';

export interface TextOptions {
  cwd: string;
  colours: Colours;
  /** List the findings that the baseline accepts, too. */
  all: boolean;
}

/** How many names a list spells out before "and 5 more". */
const LISTED = 3;
const BAR_WIDTH = 20;

/** The findings, and last, where the eye lands, the summary. */
export function asText(report: Report, options: TextOptions): string {
  const { bold } = options.colours;
  const listed = report.items.filter((item) => options.all || !item.accepted);
  const describeAll = (items: Item[]): string[] =>
    items.flatMap((item) => describe(item, Boolean(report.baseline), options));
  const inDependencies = describeAll(listed.filter((item) => item.dependency));

  const blocks = [
    describeAll(listed.filter((item) => !item.dependency)),
    inDependencies.length > 0 ? [bold('In dependencies'), ...inDependencies] : [],
    [bold(headline(report)), ...kindTable(report.items, options.colours)],
    facts(report, options).map(([label, text]) => bold(label.padEnd(12)) + text),
  ];
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

function describe(item: Item, hasBaseline: boolean, { cwd, colours }: TextOptions): string[] {
  const { cyan, dim, green, red, yellow } = colours;
  const place = ({ path, line }: { path: string; line: number }): string =>
    printable(`${relativePath(cwd, path)}:${line}`);
  const head = [
    cyan(place(item)),
    (item.id === 'unreadable' ? red : yellow)(item.id),
    printable(item.subject),
    item.id !== 'unreadable' && (item.automatic ? green('[migrate]') : dim('[by hand]')),
    hasBaseline && !item.accepted && red('[new]'),
  ];
  const traced = item.traced && `Traced ${counted(item.traced, 'time')}`;
  const registered = item.registered && `, registered at ${some(item.registered.map(place))}`;
  const notes = [
    printable(item.fix),
    traced && dim(`${traced}${registered ?? ''}.`),
    item.twins && dim(`The new one may instead be its like at line ${some(item.twins)}.`),
  ];
  return [head.filter(Boolean).join('  '), ...notes.filter(Boolean).map((note) => `    ${note}`)];
}

function headline({ items, scope }: Report): string {
  const files = `${counted(scope.targets.length, 'file')} checked`;
  if (items.length === 0) return `Nothing is left to migrate (${files}).`;
  const automatic = items.filter((item) => item.automatic).length.toLocaleString('en-US');
  return `${counted(items.length, 'finding')}, of which koexist migrate can fix ${automatic} (${files})`;
}

function kindTable(items: Item[], { dim, green }: Colours): string[] {
  const kinds = countKinds(items);
  const countWidth = Math.max(...kinds.map(({ count }) => String(count).length));
  const idWidth = Math.max(...kinds.map(({ id }) => id.length));
  return kinds.map(({ id, count, automatic }) => {
    const fixable = automatic > 0 ? green(` (${automatic} by migrate)`) : '';
    const title = dim(TITLES[id] ?? '');
    return `  ${String(count).padStart(countWidth)}  ${id.padEnd(idWidth)}  ${title}${fixable}`;
  });
}

function facts(report: Report, { cwd, colours }: TextOptions): [label: string, text: string][] {
  const { middleware, uninstalled, trace, baseline, items } = report;
  const rows: [string, string][] = [['Middleware', modernShare(middleware, colours)]];
  if (uninstalled.length > 0) {
    rows.push(['Packages', colours.yellow(`not installed, so not read: ${some(uninstalled)}`)]);
  }

  if (trace?.changed.length) {
    const changed = some(trace.changed.map((file) => printable(relativePath(cwd, file))));
    const stale = `stale: ${changed} changed. Run koexist trace again.`;
    rows.push(['Trace', colours.yellow(stale)]);
  } else {
    rows.push(['Trace', trace ? 'up to date' : 'none']);
  }

  if (baseline) {
    const accepted = items.filter((item) => item.accepted).length;
    const counts = `${items.length - accepted} new, ${accepted} accepted`;
    const fixed = `, ${baseline.fixed} fixed (lock that in with --update-baseline)`;
    rows.push(['Baseline', counts + (baseline.fixed > 0 ? fixed : '')]);
  }
  return [...rows, ['Next step', nextStep(report)]];
}

function modernShare({ legacy, modern }: Report['middleware'], { dim, green }: Colours): string {
  const total = legacy + modern;
  if (total === 0) return 'none found';
  // Rounded down, so that 100% means all.
  const percent = Math.floor((100 * modern) / total);
  const filled = Math.floor((BAR_WIDTH * modern) / total);
  const bar = green('#'.repeat(filled)) + dim('.'.repeat(BAR_WIDTH - filled));
  return `${percent}% modern (${modern} of ${total})  [${bar}]`;
}

function some(names: (string | number)[]): string {
  const rest = names.length - LISTED;
  return names.slice(0, LISTED).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** Names and snippets come from files, and must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '?');
}
