import { stripVTControlCharacters } from 'node:util';
import { counted, printable, some } from '../terminal';
import { located } from './located';
import type { TextOptions } from './options';
import { groupBy } from '../collections';
import type { Item } from '../plan/item';
import { isBroken } from '../plan/kinds';
import { countKinds, type Report } from '../plan/report';

/** One long path must not push every other line's id off the screen. */
const WIDEST_PLACE = 40;
const SHORTEST_SUBJECT = 16;

/** A block of lines for each kind, in the order in which to tackle them, the app's own first. */
export function listing({ items, baseline }: Report, options: TextOptions): string[][] {
  const listed = items.filter((item) => options.all || !item.accepted);
  const blocksFor = (chosen: Item[]): string[][] => {
    const kinds = groupBy(chosen, (item) => item.id);
    return countKinds(chosen).map(({ id }) => block(kinds.get(id)!, Boolean(baseline), options));
  };
  const inDependencies = blocksFor(listed.filter((item) => item.dependency));
  const broken = blocksFor(listed.filter(isBroken));
  const rest = blocksFor(listed.filter((item) => !item.dependency && !isBroken(item)));
  const { bold, red } = options.colours;
  return [
    broken.length > 0 ? [bold(red('Broken now'))] : [],
    ...broken,
    broken.length > 0 && rest.length > 0 ? [bold('Still to migrate')] : [],
    ...rest,
    inDependencies.length > 0 ? [bold('In dependencies')] : [],
    ...inDependencies,
  ];
}

/** Each fix, and each reason why migrate cannot make it, stands once above the findings that it is for. */
function block(items: Item[], hasBaseline: boolean, options: TextOptions): string[] {
  const { cwd, colours, width } = options;
  const { cyan, dim, green, red, yellow } = colours;
  const place = (spot: Pick<Item, 'path' | 'line' | 'column'>): string => located(spot, cwd);
  const longest = items.reduce((most, item) => Math.max(most, place(item).length), 0);

  function row(item: Item): string {
    const { id, automatic, accepted, subject, traced, registered, twins } = item;
    const notes = [
      registered && `registered at ${some(registered.map(place))}`,
      traced && traced > (registered?.length ?? 0) && `traced ${counted(traced, 'time')}`,
      item.isStale && 'traced before an edit',
      twins && `the new one may instead be at line ${some(twins)}`,
    ].filter(Boolean);
    const head =
      (item.reason ? '  ' : '') +
      joined(
        cyan(place(item).padEnd(Math.min(longest, WIDEST_PLACE))),
        (id === 'unreadable' ? red : yellow)(id),
        automatic ? green('[migrate]') : dim('[by hand]'),
        hasBaseline && !accepted && red('[new]'),
      );
    const tail = joined(notes.length > 0 && dim(`(${notes.join('; ')})`));
    const room = Math.max(
      width - stripVTControlCharacters(head + tail).length - 2,
      SHORTEST_SUBJECT,
    );
    const shown = subject.length > room ? `${subject.slice(0, room - 1)}…` : subject;
    return head + joined(printable(shown)) + tail;
  }

  // A reason heads the rows below it, so those with none come first.
  const rank = ({ automatic, reason }: Item): number => (automatic ? 0 : reason ? 2 : 1);
  const ranked = [...items].sort((a, b) => rank(a) - rank(b));
  return [...groupBy(ranked, (item) => item.fix)].flatMap(([fix, sameFix]) => [
    printable(fix),
    ...[...groupBy(sameFix, (item) => item.reason ?? '')].flatMap(([reason, group]) => [
      ...(reason ? [dim(`  ${printable(reason)}`)] : []),
      ...group.map(row),
    ]),
  ]);
}

function joined(...cells: (string | false)[]): string {
  return cells.map((cell) => (cell ? `  ${cell}` : '')).join('');
}
