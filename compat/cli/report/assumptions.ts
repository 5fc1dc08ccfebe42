import { groupBy } from '../collections';
import { ASSUMPTIONS, type Assumption, type AssumptionId } from '../plan/assumptions';
import { printable, relativePath, type Colours } from '../terminal';

/** Each kind of assumption with its places, in the order given. */
export function assumptions(
  made: Assumption[],
  { cwd, colours }: { cwd: string; colours: Colours },
): string[] {
  if (made.length === 0) return [];
  const row = ({ path, line, subject }: Assumption): string =>
    `  ${colours.cyan(`${relativePath(cwd, path)}:${line}`)}  ${printable(subject)}`.trimEnd();
  return [
    colours.bold(`Assumed, the riskiest first (${made.length})`),
    ...[...groupBy(made, ({ id }) => id)].flatMap(([id, group]) => [
      `${ASSUMPTIONS[id as AssumptionId]}:`,
      ...group.map(row),
    ]),
  ];
}
