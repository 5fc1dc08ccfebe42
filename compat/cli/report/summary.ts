import { counted, printable, relativePath, some, type Colours } from '../terminal';
import type { TextOptions } from './options';
import { TITLES, type Item } from '../plan/item';
import { isBroken, titleFor } from '../plan/kinds';
import { nextStep } from './next-step';
import { countKinds, type Report } from '../plan/report';

const BAR_WIDTH = 20;

/** The blocks of lines that end the report. */
export function summary(report: Report, options: TextOptions): string[][] {
  const { bold } = options.colours;
  return [
    [bold(headline(report))],
    kindTable(report.items, options.colours),
    facts(report, options).map(([label, text]) => bold(label.padEnd(12)) + text),
  ];
}

function headline({ items, scope }: Report): string {
  const checked = `Checked ${counted(scope.targets.length, 'file')}`;
  if (items.length === 0) return `${checked}: nothing is left to migrate.`;
  const automatic = items.filter((item) => item.automatic).length.toLocaleString('en-US');
  const broken = items.filter(isBroken).length;
  const warning = broken > 0 ? ` ${counted(broken, 'is', 'are')} broken now.` : '';
  return `${checked}: ${counted(items.length, 'finding')}, of which koexist migrate can fix ${automatic}.${warning}`;
}

function kindTable(items: Item[], { dim, green, yellow }: Colours): string[] {
  const kinds = countKinds(items);
  if (kinds.length === 0) return [];
  const idWidth = Math.max(...kinds.map(({ id }) => id.length));
  const cell = (count: number): string => (count ? count.toLocaleString('en-US') : '-').padStart(9);
  const rows = kinds.map(({ id, count, automatic }) => {
    const counts = green(cell(automatic)) + cell(count - automatic);
    return `${counts}  ${yellow(id.padEnd(idWidth))}  ${dim(titleFor(TITLES[id] ?? [''], count))}`;
  });
  return [dim('  migrate  by hand'), ...rows];
}

function facts(report: Report, { cwd, colours }: TextOptions): [label: string, text: string][] {
  const { middleware, uninstalled, trace, baseline, items } = report;
  const rows: [string, string][] = [['Middleware', modernShare(middleware, colours)]];
  if (uninstalled.length > 0) {
    const names = printable(some(uninstalled));
    rows.push(['Packages', colours.yellow(`not installed, so not read: ${names}`)]);
  }

  if (trace?.changed.length) {
    const changed = some(trace.changed.map((file) => printable(relativePath(cwd, file))));
    const remedy = report.stock ? 'Stock Koa cannot record another.' : 'Run koexist trace again.';
    rows.push(['Trace', colours.yellow(`stale: ${changed} changed. ${remedy}`)]);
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
  return `[${bar}] ${percent}% modern (${modern} of ${total})`;
}
