import type { Spot } from '../packages/recipe';
import type { Assumption } from '../plan/assumptions';
import type { Ground } from '../plan/evidence';
import type { Trace } from '../project/traces/read';
import type { Draft } from './draft';

/** One change after which the app works: one install, one run of the tests and one commit. */
export interface Step {
  /** What selects it on the command line: `code`, a package's name, and so on. */
  id: string;
  /** The other packages that select it, since they go with that one. */
  also?: string[];
  /** No code may be async before it, so it also comes with any step that is named. */
  isFirst?: boolean;
  /** The subject of its commit. */
  title: string;
  /** Makes its changes in the draft. The same draft and evidence always give the same changes. */
  plan(draft: Draft, evidence: Evidence): Outcome;
}

export interface Evidence {
  /** Of the files as they are on the disk. */
  trace?: Trace;
  unsafe?: boolean;
  /** The keys of the assumptions that must not be made. */
  refused?: ReadonlySet<string>;
  /** The files whose generators must stay. A recipe still edits them. */
  spared?: ReadonlySet<string>;
}

/** A sentence for the summary. */
export interface Note {
  text: string;
  at?: Spot;
}

/** What a step did to the draft. */
export interface Outcome {
  /** How many generators went, on each kind of evidence. */
  generators: Record<Ground, number>;
  awaits: { total: number; wrapped: number };
  assumptions: Assumption[];
  /** What will not be as it was. */
  differences: Note[];
  /** What it had to leave, and why. */
  left: Note[];
  /** Why it changed nothing, although there was something to do. */
  refusals: Note[];
}

export function emptyOutcome(): Outcome {
  return {
    generators: { code: 0, trace: 0, shape: 0 },
    awaits: { total: 0, wrapped: 0 },
    assumptions: [],
    differences: [],
    left: [],
    refusals: [],
  };
}
