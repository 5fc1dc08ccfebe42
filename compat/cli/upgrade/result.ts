import path from 'node:path';
import { Manifest } from '../project/manifest';
import { compareText } from '../project/stored-file';
import type { Change, Draft } from './draft';
import { emptyOutcome, type Evidence, type Note, type Outcome, type Step } from './step';

export interface PackageChange {
  name: string;
  /** Nothing for one that is added. */
  from?: string;
  /** Nothing for one that is removed. */
  to?: string;
}

/** What a step would do on some evidence. */
export interface Proposal {
  changes: Change[];
  outcome: Outcome;
}

/** What became of one step. */
export interface Result extends Outcome {
  id: string;
  title: string;
  status: 'done' | 'idle' | 'refused' | 'failed';
  files: { path: string }[];
  packages: PackageChange[];
  /** Why it failed, or why it did less than it could have. */
  setbacks: Note[];
  /** The file with the output of its installs and tests. */
  log?: string;
  commit?: string;
}

/** Plans a step in the draft, and gives what this step alone changes. */
export function propose(step: Step, draft: Draft, evidence: Evidence): Proposal {
  const next = draft.copy();
  const outcome = step.plan(next, evidence);
  const touched = new Map([...draft.changes, ...next.changes].map((each) => [each.path, each]));
  const changes = [...touched]
    .map(([file, change]) => ({
      ...change,
      before: draft.read(file) ?? '',
      after: next.read(file)!,
    }))
    .filter(({ before, after }) => before !== after);
  draft.adopt(next);
  return { changes, outcome };
}

export function resultOf({ id, title }: Step, { changes, outcome }: Proposal): Result {
  const unchanged = outcome.refusals.length > 0 ? 'refused' : 'idle';
  return {
    ...outcome,
    differences: outcome.differences.map(storable),
    left: outcome.left.map(storable),
    refusals: outcome.refusals.map(storable),
    awaits: { total: outcome.awaits.total, wrapped: addedHelpers(changes) },
    id,
    title,
    status: changes.length > 0 ? 'done' : unchanged,
    files: changes.map((change) => ({ path: change.path })),
    packages: packageChanges(changes),
    setbacks: [],
  };
}

/** Negative for a step that takes out more calls of `toPromise` than it adds. */
function addedHelpers(changes: Change[]): number {
  const count = (text: string): number =>
    text.match(/(?<![\w$.])toPromise\d*(\.call)?\(/g)?.length ?? 0;
  return changes.reduce((sum, { before, after }) => sum + count(after) - count(before), 0);
}

/** A place may come straight from the analysis, with all that hangs on it. */
function storable({ text, at }: Note): Note {
  return at ? { text, at: { path: at.path, line: at.line } } : { text };
}

export function failureOf(step: Step, text: string): Result {
  const result = resultOf(step, { changes: [], outcome: emptyOutcome() });
  return { ...result, status: 'failed', setbacks: [{ text }] };
}

export function isManifest(file: string): boolean {
  return path.basename(file) === 'package.json';
}

export function packageChanges(changes: Change[]): PackageChange[] {
  const all = changes
    .filter((change) => isManifest(change.path))
    .flatMap(({ before, after }) => {
      const [old, now] = [before || '{}', after].map((text) => new Manifest(text).ranges);
      const names = [...new Set([...old!.keys(), ...now!.keys()])];
      return names.map((name) => ({ name, from: old!.get(name), to: now!.get(name) }));
    })
    .filter(({ from, to }) => from !== to);
  const distinct = new Map(all.map((change) => [JSON.stringify(change), change]));
  return [...distinct.values()].sort((a, b) => compareText(a.name, b.name));
}
