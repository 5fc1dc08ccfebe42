import { existsSync } from 'node:fs';
import path from 'node:path';
import { relativePath } from '../terminal';
import { keyOf, type Accepted } from '../project/baseline';
import { groupBy } from '../collections';
import { Lines } from '../project/traces/lines';
import type { Item } from './item';
import type { Comparison, Report } from './report';
import { subjectOf } from './traced';

/** Marks each of the report's items as accepted or not. */
export function compareWithBaseline(report: Report, baseline: Accepted[]): Comparison {
  const unmatched = groupBy(baseline, keyOf);
  const groups = groupBy(report.items, (item) => keyOf(entryFor(item, report.scope.root)));
  for (const [key, group] of groups) {
    const count = unmatched.get(key)?.splice(0, group.length).length ?? 0;
    const twins = count > 0 ? group.slice(0, count).map(({ line }) => line) : undefined;
    group.forEach((item, index) => {
      item.accepted = index < count;
      item.twins = item.accepted ? undefined : twins;
    });
  }

  acceptAsTraced(report, unmatched);
  const missing = [...unmatched.values()].flat();
  const isVisible = visibility(report);
  const unseen = missing.filter((entry) => !isVisible(entry));
  return { fixed: missing.length - unseen.length, unseen };
}

/** A package that reading now shows may be in the baseline as the line where a trace saw it. */
function acceptAsTraced({ items, scope }: Report, unmatched: Map<string, Accepted[]>): void {
  const lines = new Lines();
  for (const item of items) {
    if (item.accepted || item.id !== 'legacyDependency') continue;
    const entries = (item.registered ?? item.givenAt ?? []).flatMap(({ path, line }) => {
      const name = relativePath(scope.root, path);
      const key = keyOf([name, 'legacyMiddleware', subjectOf(lines.at(path, line))]);
      return unmatched.get(key)?.pop() ? key : [];
    });
    item.accepted = entries.length > 0;
  }
}

/** Today's findings, and the old entries that this run could not have seen. */
export function updatedBaseline({ items, scope, baseline }: Report): Accepted[] {
  return [...(baseline?.unseen ?? []), ...items.map((item) => entryFor(item, scope.root))];
}

/** Whether this run would have found an entry, were it still there. */
function visibility({ items, scope, trace, uninstalled }: Report): (entry: Accepted) => boolean {
  const unreadable = new Set(items.flatMap(({ id, path }) => (id === 'unreadable' ? path : [])));
  const unverified = new Set(
    items.flatMap(({ id, subject }) => (id === 'unverifiedMiddleware' ? subject : [])),
  );
  return ([name, id, subject, source]) => {
    const file = path.resolve(scope.root, name);
    if (!scope.isWhole && !scope.includes(file)) return false;
    if (source === 'traced') {
      const isDeleted = !name.startsWith('node_modules/') && !existsSync(file);
      return isDeleted || trace?.changed.length === 0;
    }
    const isUnread = uninstalled.includes(subject) || unverified.has(subject);
    if (id === 'legacyDependency' && isUnread) return false;
    return id === 'unreadable' || !unreadable.has(file);
  };
}

function entryFor({ id, path, subject, dependency, onlyTraced }: Item, root: string): Accepted {
  // The real path of a package's file depends on its version and on the package manager.
  const name = dependency ? `node_modules/${dependency}` : relativePath(root, path);
  return onlyTraced ? [name, id, subject, 'traced'] : [name, id, subject];
}
