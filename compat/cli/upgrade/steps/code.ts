import { rewriteProject } from '../../rewrite/project';
import type { Draft } from '../draft';
import { emptyOutcome, type Evidence, type Outcome } from '../step';

/** Does to the draft what `migrate` does to the disk. */
export function rewriteCode(draft: Draft, { trace, unsafe, refused }: Evidence): Outcome {
  const isStale = (file: string): boolean => draft.isChanged(file);
  const migration = rewriteProject({ ...draft.options, unsafe, refused, isStale }, trace);
  for (const { path, after } of migration.changes) draft.write(path, after);
  draft.keep(migration.analysis);
  const { grounds: generators, awaits, assumptions } = migration;
  return { ...emptyOutcome(), generators, awaits, assumptions };
}
