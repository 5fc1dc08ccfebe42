import type { Finding } from '../model';
import { remainsFor } from '../plan/stock';
import type { Draft } from './draft';
import { isManifest } from './result';

/** What still stands between the draft and stock Koa 3. */
export function remainingIn(draft: Draft): Finding[] {
  const { analysis, scope } = draft;
  const planned = [...draft.planned().values()].flatMap((ranges) => [...ranges.keys()]);
  const sources = new Set(scope.files);
  // Outside the code, these are read from the disk, which has none of the draft's changes.
  const isSettled = ({ id, path, subject }: Finding): boolean =>
    id === 'legacyDependency' && isManifest(path)
      ? planned.includes(subject)
      : !sources.has(path) && draft.isChanged(path);
  const unreadable = analysis.problems
    .filter(({ path }) => scope.includes(path))
    .map(({ message: fix, ...at }) => ({
      ...at,
      id: 'unreadable',
      subject: '',
      fix,
      automatic: false,
    }));
  const others = remainsFor(analysis, scope).findings.filter((finding) => !isSettled(finding));
  return [...unreadable, ...analysis.plan.findings, ...others];
}
