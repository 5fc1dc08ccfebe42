import { structuredPatch } from 'diff';
import { isBroken, KINDS, titleFor, type Kind } from '../plan/kinds';
import { remainsFor } from '../plan/stock';
import { remember } from '../collections';
import type { Scope } from '../project/scope';
import type { Finding, Rewritten } from '../model';
import { counted, printable, relativePath, type Colours } from '../terminal';
import type { Trace } from '../project/traces/read';
import { assumptions } from './assumptions';
import { lastSteps } from './last-step';
import { located } from './located';
import type { Migration } from '../rewrite/project';

export interface Display {
  cwd: string;
  colours: Colours;
}

export interface Outcome {
  migration: Migration;
  scope: Scope;
  trace?: Trace;
  unreadable: Finding[];
  warnings: string[];
  isWritten: boolean;
}

/** All that the command prints. The part to act on comes last, where the eye lands. */
export function describe(outcome: Outcome, display: Display): string {
  const { migration, scope, trace, unreadable, warnings, isWritten } = outcome;
  const { changes, analysis, leftBefore } = migration;
  const isPending = !isWritten && changes.length > 0;
  // The last steps tell of the imports.
  const findings = (isWritten ? analysis.plan.findings : leftBefore).filter(
    ({ id }) => id !== 'koexistImport',
  );
  const left = [...unreadable, ...findings];
  const remains = remainsFor(analysis, scope);
  const broken = remains.findings.filter(isBroken);
  const steps =
    scope.isWhole && !isPending ? lastSteps(analysis, remains, scope.root, display.cwd) : [];

  const blocks = [
    isPending ? changes.map((change) => diffOf(change, display)) : [],
    listed('Left alone', left, display),
    assumptions(migration.assumptions, display),
    summary(migration, isWritten, display),
    trace ? traceNotes(migration, trace, scope, display) : [],
    assumption(migration),
    warnings,
    isPending ? ['Add --write to make these changes.'] : [],
    numbered(steps, left.length + broken.length === 0, display),
    listed(isPending ? 'Broken even with these changes' : 'Broken now', broken, display),
  ];
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

function numbered(steps: string[], isDone: boolean, { colours }: Display): string[] {
  if (steps.length === 0) return [];
  const heading = isDone ? "The app's own code is done. For stock Koa 3" : 'Then, for stock Koa 3';
  return [colours.bold(heading), ...steps.map((step, index) => `  ${index + 1}. ${step}`)];
}

/** A unified diff, which `git apply` takes. */
function diffOf({ path, before, after }: Rewritten, { cwd, colours }: Display): string {
  const name = relativePath(cwd, path);
  const paint = { '+': colours.green, '-': colours.red } as Record<
    string,
    Colours['red'] | undefined
  >;
  const hunks = structuredPatch(name, name, before, after, '', '', { context: 3 }).hunks.flatMap(
    ({ oldStart, oldLines, newStart, newLines, lines }) => [
      colours.cyan(`@@ -${oldStart},${oldLines} +${newStart},${newLines} @@`),
      ...lines.map((line) => paint[line[0]!]?.(line) ?? line),
    ],
  );
  return [colours.bold(`--- a/${name}`), colours.bold(`+++ b/${name}`), ...hunks].join('\n');
}

function listed(heading: string, findings: Finding[], { cwd, colours }: Display): string[] {
  if (findings.length === 0) return [];
  const lines = findings.flatMap(({ id, subject, fix, reason, ...place }) => [
    [colours.cyan(located(place, cwd)), colours.yellow(id), printable(subject)]
      .join('  ')
      .trimEnd(),
    `    ${printable(reason ?? fix)}`,
  ]);
  return [colours.bold(`${heading} (${findings.length})`), ...lines];
}

function summary(migration: Migration, isWritten: boolean, { colours }: Display): string[] {
  const { changes, fixed, awaits } = migration;
  if (changes.length === 0) return [colours.bold('Nothing to rewrite.')];

  const counts = new Map<string, Finding[]>(Object.keys(KINDS).map((id) => [id, []]));
  for (const finding of fixed) remember(counts, finding.id, () => []).push(finding);
  const width = String(fixed.length).length;
  const rows = [...counts]
    .filter(([, { length }]) => length > 0)
    .map(([id, { length }]) => {
      const title = KINDS[id as Kind] ?? [
        `use of the behaviour ${id}`,
        `uses of the behaviour ${id}`,
      ];
      return `  ${String(length).padStart(width)}  ${titleFor(title, length)}`;
    });

  const share = Math.round((100 * awaits.wrapped) / awaits.total);
  const wrapped = `Of ${counted(awaits.total, 'new await')}, ${awaits.wrapped} (${share}%) still ${awaits.wrapped === 1 ? 'needs' : 'need'} toPromise.`;
  return [
    colours.bold(`${isWritten ? 'Rewrote' : 'Would rewrite'} ${counted(changes.length, 'file')}`),
    ...rows,
    ...grounds(migration),
    ...(awaits.total > 0 ? [wrapped] : []),
  ];
}

function grounds({ grounds: { code, trace, shape } }: Migration): string[] {
  if (trace + shape === 0) return [];
  return [
    `Of ${counted(code + trace + shape, 'generator')}, ${code} rest on the code, ${trace} on the trace and ${shape} on their shape.`,
  ];
}

function assumption({ assumed }: Migration): string[] {
  if (assumed === 0) return [];
  return [
    `The project makes no app, so migrate took it that koexist runs ${counted(assumed, 'middleware function')} from here. ` +
      'Stock Koa 1, koa-compose 2 and koa-mount 1 cannot call async middleware.',
  ];
}

function traceNotes(migration: Migration, trace: Trace, scope: Scope, { cwd }: Display): string[] {
  const { observed, grounds, leftBefore } = migration;
  const gains = [
    ...(grounds.trace > 0
      ? [`Freed ${counted(grounds.trace, 'generator')} on the evidence of the trace.`]
      : []),
    ...(observed > 0
      ? [
          `Dropped toPromise at ${counted(observed, 'place')} where the trace only ever saw promises.`,
        ]
      : []),
  ];
  const notes = [
    gains.length > 0
      ? `${gains.join(' ')} This rests on what was observed, not on proof: a run that the trace did not cover may differ.`
      : 'The trace freed no generator, and observed no toPromise call that only ever got promises.',
  ];
  const stale = trace.changed.filter(scope.includes);
  const hasGenerators = leftBefore.some(({ id }) => id.startsWith('generator'));
  if (hasGenerators && trace.generators.length + stale.length === 0) {
    notes.push(
      'The trace saw no generator run. Record it again, with a command that loads them by require, ' +
        'and not under Jest or c8 or compiled to ES5.',
    );
  }
  if (stale.length > 0) {
    const names = stale.map((file) => relativePath(cwd, file)).join(', ');
    notes.push(`The trace is stale, and so was not used, for ${names}. Run koexist trace again.`);
  }
  return notes;
}
