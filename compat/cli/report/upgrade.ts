import { groupBy } from '../collections';
import type { Finding } from '../model';
import type { Spot } from '../packages/recipe';
import { ASSUMPTIONS, riskiestFirst, type AssumptionId } from '../plan/assumptions';
import { TITLES } from '../plan/item';
import { titleFor } from '../plan/kinds';
import { countKinds } from '../plan/report';
import { counted, printable, relativePath, some } from '../terminal';
import type { PackageChange, Result } from '../upgrade/result';
import type { Note } from '../upgrade/step';

/** The description of a pull request has room for 65,536 characters on GitHub. */
const MOST_LISTED = 25;

/** What an upgrade did, or would do. */
export interface Summary {
  root: string;
  isPlan: boolean;
  results: Result[];
  /** The ids of the steps that were asked for. */
  required: Set<string>;
  left: Finding[];
  /** Nothing if none were run. The counts are of those that passed, where the output shows it. */
  tests?: { line: string; before?: number; after?: number };
  /** The files that appeared or changed while the tests ran. */
  leftovers?: string[];
  warnings?: string[];
}

/** The steps that make the upgrade a failure. */
export function shortfalls({ results, required }: Summary): Result[] {
  return results.filter(
    ({ id, status, refusals }) => status === 'failed' || (refusals.length > 0 && required.has(id)),
  );
}

/** Markdown that reads as well in a terminal as in a pull request. */
export function summarise(summary: Summary): string {
  const { root, isPlan, results, left, warnings = [] } = summary;
  const done = results.filter(({ status }) => status === 'done');
  const notes = (all: Note[]): string[] => [
    ...new Set(all.map((note) => `- ${sentence(note, root)}`)),
  ];
  const blocks = [
    [isPlan ? '# Plan of the upgrade to Koa 3' : '# Upgrade to Koa 3'],
    overview(summary, done),
    ...section(isPlan ? 'Steps' : 'What changed', [done.flatMap(stepLines)]),
    ...section('What differs', [notes(results.flatMap(({ differences }) => differences))]),
    ...section(isPlan ? 'What is assumed' : 'What was assumed', assumed(done, root)),
    ...section('What is left', [
      notes(results.flatMap((result) => (isOvertaken(result, results) ? [] : result.left))),
      ...remaining(left, root),
    ]),
    ...section(
      isPlan ? 'What cannot be done' : 'What was not done',
      results.flatMap((result) => undone(result, root)),
    ),
    ...warnings.map((text) => [text]),
    isPlan && done.length > 0 ? ['Add --write to make these changes.'] : [],
  ];
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map(printable).join('\n'))
    .join('\n\n');
}

export function commitMessage(result: Result, root: string): string {
  const { title, packages, differences, assumptions } = result;
  const body = [
    ...packages.map(packageLine),
    ...differences.map((note) => sentence(note, root)),
    ...(assumptions.length > 0
      ? [`It rests on ${counted(assumptions.length, 'assumption')}.`]
      : []),
  ].map((line) => `- ${printable(line)}\n`);
  return `${title}\n\nMade by koexist upgrade: ${sizeOf(result)}.\n\n${body.join('')}`;
}

function section(heading: string, blocks: string[][]): string[][] {
  return blocks.some((lines) => lines.length > 0) ? [[`## ${heading}`], ...blocks] : [];
}

function overview(summary: Summary, done: Result[]): string[] {
  const { isPlan, root, leftovers = [] } = summary;
  const missed = shortfalls(summary).map(({ id }) => code(id));
  const verdict = missed.length > 0 ? [`**Not complete:** see below for ${some(missed)}.`] : [];
  if (done.length === 0)
    return [isPlan ? 'There is nothing to change.' : 'Nothing was changed.', ...verdict];

  const sum = (count: (result: Result) => number): number =>
    done.reduce((total, result) => total + count(result), 0);
  const files = new Set(done.flatMap((result) => result.files.map(({ path }) => path)));
  const [proved, traced, shaped] = (['code', 'trace', 'shape'] as const).map((ground) =>
    sum(({ generators }) => generators[ground]),
  ) as [number, number, number];
  const awaits = sum((result) => result.awaits.total);
  const wrapped = sum((result) => result.awaits.wrapped);
  const names = leftovers.map((file) => code(relativePath(root, file)));
  return [
    `${counted(done.length, 'step')} ${isPlan ? 'would change' : 'changed'} ${counted(files.size, 'file')}.`,
    proved + traced + shaped > 0 &&
      `${isPlan ? 'That would rewrite' : 'That rewrote'} ${counted(proved + traced + shaped, 'generator')}: ${proved} by the code alone, ${traced} by the trace and ${shaped} by shape.`,
    awaits > 0 &&
      `${isPlan ? 'It would add' : 'It added'} ${counted(awaits, 'await')}${wrapped < 0 ? '' : `, and ${counted(wrapped, 'call')} of \`toPromise\``}.`,
    wrapped < 0 &&
      `${isPlan ? 'It would take' : 'It took'} out ${counted(-wrapped, 'call')} of \`toPromise\`.`,
    !isPlan && checks(summary),
    names.length > 0 &&
      `What appeared or changed while the tests ran is no part of this: ${some(names)}.`,
    ...verdict,
  ].filter((line) => typeof line === 'string');
}

function checks({ tests }: Summary): string {
  if (!tests) return '**Nothing was checked:** the tests were not run.';
  const { line, before, after } = tests;
  const counts =
    before === undefined
      ? 'Its output does not show how many tests ran.'
      : `It passed ${counted(before, 'test')} before, and ${after} after.`;
  return `Each step was checked with ${code(line)}. ${counts}`;
}

function stepLines(result: Result, index: number): string[] {
  const { id, title, packages, commit } = result;
  const number = `${index + 1}. `;
  const hash = commit ? `, in ${commit.slice(0, 7)}` : '';
  return [
    `${number}**${title}** (${code(id)}): ${sizeOf(result)}${hash}`,
    ...packages.map((change) => `${' '.repeat(number.length)}- ${packageLine(change)}`),
  ];
}

function sizeOf({ files, generators }: Result): string {
  const count = generators.code + generators.trace + generators.shape;
  return counted(files.length, 'file') + (count > 0 ? `, ${counted(count, 'generator')}` : '');
}

function packageLine({ name, from, to }: PackageChange): string {
  if (from === undefined) return `Add ${code(`${name}@${to}`)}`;
  if (to === undefined) return `Remove ${code(name)}`;
  return `Move ${code(name)} from ${code(from)} to ${code(to)}`;
}

function assumed(done: Result[], root: string): string[][] {
  const all = riskiestFirst(done.flatMap(({ assumptions }) => assumptions));
  return [...groupBy(all, ({ id }) => id)].flatMap(([id, group]) => [
    [`${ASSUMPTIONS[id as AssumptionId]} (${group.length}):`],
    shortened(
      group.map((each) => `- ${place(each, root)} ${code(each.subject)}`),
      '',
    ),
  ]);
}

/** On stock Koa, no behaviour is kept any more. */
function isOvertaken({ id }: Result, results: Result[]): boolean {
  return (
    id === 'behaviours' && results.some((each) => each.id === 'stock' && each.status === 'done')
  );
}

function remaining(left: Finding[], root: string): string[][] {
  const row = (finding: Finding): string => {
    const { subject, reason, fix } = finding;
    return `- ${place(finding, root)}${subject && ` ${code(subject)}`}: ${reason ?? fix}`;
  };
  return countKinds(left).flatMap(({ id, count }) => [
    [`${code(id)}: ${count} × ${titleFor(TITLES[id] ?? [id], 1)}`],
    shortened(
      left.filter((finding) => finding.id === id).map(row),
      ', which `koexist check` lists',
    ),
  ]);
}

function undone({ title, status, refusals, setbacks, log }: Result, root: string): string[][] {
  if (refusals.length + setbacks.length === 0) return [];
  const how =
    { failed: 'failed, and was undone', refused: 'is refused' }[status as string] ??
    'was held back';
  const output = log && setbacks.length > 0 ? ` (the output is in ${code(log)})` : '';
  return [
    [`**${title}** ${how}${output}:`],
    [...refusals, ...setbacks].map((note) => `- ${sentence(note, root)}`),
  ];
}

function shortened(rows: string[], where: string): string[] {
  const more = rows.length - MOST_LISTED;
  return more > 1 ? [...rows.slice(0, MOST_LISTED), `- and ${more} more${where}`] : rows;
}

function sentence({ text, at }: Note, root: string): string {
  return at ? `${place(at, root)}: ${text}` : text;
}

function place({ path, line }: Spot, root: string): string {
  return code(`${relativePath(root, path)}:${line}`);
}

function code(text: string): string {
  return text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``;
}
