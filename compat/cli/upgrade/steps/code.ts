import { rewriteProject } from '../../rewrite/project';
import type { Draft } from '../draft';
import { emptyOutcome, type Evidence, type Outcome } from '../step';
import { wrapMiddleware } from './wrap';

/** Does to the draft what `migrate` does to the disk, and wraps what its container cannot call. */
export function rewriteCode(draft: Draft, evidence: Evidence): Outcome {
  const { trace, unsafe, refused, spared } = evidence;
  const next = draft.copy();
  const isStale = (file: string): boolean => draft.isChanged(file);
  const { options } = draft;
  const targets = options.targets.filter((file) => !spared?.has(file));
  const migration = rewriteProject({ ...options, targets, unsafe, refused, isStale }, trace);
  for (const { path, after } of migration.changes) next.write(path, after);
  if (!spared?.size) next.keep(migration.analysis);

  const refusals = wrapMiddleware(next);
  if (refusals.length > 0) return { ...emptyOutcome(), refusals };
  draft.adopt(next);
  const { grounds: generators, awaits, assumptions } = migration;
  return { ...emptyOutcome(), generators, awaits, assumptions };
}
