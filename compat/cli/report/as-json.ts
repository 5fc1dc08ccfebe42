import path from 'node:path';
import { remember } from '../collections';
import { relativePath } from '../terminal';
import { nextStep } from './next-step';
import { isBroken } from '../plan/kinds';
import { countKinds, type Report } from '../plan/report';

/** The output of `--json`. Later versions may add fields, but keep these. Paths start at `cwd`. */
export function asJson(report: Report, cwd: string): string {
  const { scope, items, middleware, trace, baseline } = report;
  const paths = new Map<string, string>();
  const located = <Place extends { path: string }>(place: Place): Place => ({
    ...place,
    path: remember(paths, place.path, () =>
      relativePath(cwd, path.resolve(scope.root, place.path)),
    ),
  });

  const findings = items.map((item) => {
    const {
      id,
      path,
      line,
      column = 1,
      subject,
      fix,
      automatic,
      reason,
      dependency,
      traced,
    } = item;
    const registered = item.registered?.map(located);
    const known = { id, path, line, column, subject, fix, automatic, new: !item.accepted };
    const broken = isBroken(item) || undefined;
    return located({
      ...known,
      broken,
      reason,
      dependency,
      traced,
      stale: item.isStale,
      registered,
    });
  });
  const summary = {
    files: scope.targets.length,
    findings: findings.length,
    new: findings.filter((finding) => finding.new).length,
    automatic: findings.filter((finding) => finding.automatic).length,
    kinds: Object.fromEntries(countKinds(items).map(({ id, count }) => [id, count])),
    middleware,
    nextStep: nextStep(report),
  };
  return JSON.stringify(
    {
      version: 1,
      findings,
      summary,
      uninstalled: report.uninstalled,
      baseline: baseline ? { fixed: baseline.fixed } : null,
      trace: trace
        ? {
            stale: trace.changed.length > 0,
            changed: trace.changed.map((file) => relativePath(cwd, file)),
          }
        : null,
    },
    null,
    2,
  );
}
