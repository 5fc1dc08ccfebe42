import { counted, printable, relativePath, some } from '../terminal';
import type { TextOptions } from './as-text';
import { groupBy } from './group-by';
import type { Item } from './item';
import { countKinds, type Report } from './report';

/** One long path must not push every other line's id off the screen. */
const WIDEST_PLACE = 40;

/** A block of lines for each kind, in the order in which to tackle them, the app's own first. */
export function listing({ items, baseline }: Report, options: TextOptions): string[][] {
  const listed = items.filter((item) => options.all || !item.accepted);
  const blocksFor = (chosen: Item[]): string[][] => {
    const kinds = groupBy(chosen, (item) => item.id);
    return countKinds(chosen).map(({ id }) => block(kinds.get(id)!, Boolean(baseline), options));
  };
  const inDependencies = blocksFor(listed.filter((item) => item.dependency));
  return [
    ...blocksFor(listed.filter((item) => !item.dependency)),
    inDependencies.length > 0 ? [options.colours.bold('In dependencies')] : [],
    ...inDependencies,
  ];
}

/** Each fix stands once, above the findings that it is for. */
function block(items: Item[], hasBaseline: boolean, { cwd, colours }: TextOptions): string[] {
  const { cyan, dim, green, red, yellow } = colours;
  const place = ({ path, line }: { path: string; line: number }): string =>
    printable(`${relativePath(cwd, path)}:${line}`);
  const longest = items.reduce((width, item) => Math.max(width, place(item).length), 0);

  function row(item: Item): string {
    const { id, automatic, accepted, subject, traced, registered, twins } = item;
    const notes = [
      traced && `traced ${counted(traced, 'time')}`,
      registered && `registered at ${some(registered.map(place))}`,
      twins && `or is the new one its like at line ${some(twins)}?`,
    ].filter(Boolean);
    const cells = [
      cyan(place(item).padEnd(Math.min(longest, WIDEST_PLACE))),
      (id === 'unreadable' ? red : yellow)(id),
      automatic ? green('[migrate]') : dim('[by hand]'),
      hasBaseline && !accepted && red('[new]'),
      printable(subject),
      notes.length > 0 && dim(`(${notes.join('; ')})`),
    ];
    return `  ${cells.filter(Boolean).join('  ')}`;
  }

  const automaticFirst = [...items].sort((a, b) => Number(b.automatic) - Number(a.automatic));
  const byFix = groupBy(automaticFirst, (item) => item.fix);
  return [...byFix].flatMap(([fix, group]) => [printable(fix), ...group.map(row)]);
}
