import path from 'node:path';
import { survey } from './survey';
import { legacyDependencies } from '../packages/legacy';
import { declaredDependencies, installedPackage } from '../project/dependencies';
import type { FileProblem, Survey } from '../model';
import { compareText } from '../project/stored-file';
import { progress } from '../terminal';
import { readTrace } from '../project/traces/read';
import { UserError } from '../user-error';
import { readBaseline } from '../project/baseline';
import type { Item } from './item';
import { compareWithBaseline } from './ratchet';
import type { Report } from './report';
import type { Scope } from '../project/scope';
import { mergeTrace } from './traced';

export function buildReport(scope: Scope): Report {
  // These two can be refused, which is better done before the slow part.
  const entries = readBaseline(scope.root);
  const trace = readTrace(scope.root);

  const bar = progress('Reading files');
  let code: Survey;
  try {
    code = survey({ files: scope.files, targets: scope.targets, onProgress: bar.update });
  } finally {
    bar.clear();
  }

  const targets = new Set(scope.targets);
  const problems = code.problems.filter((problem) => targets.has(problem.path));
  const packages = scope.packages.map(surveyPackage);
  const read: Item[] = [
    ...code.findings,
    ...problems.map(unreadable),
    ...packages.flatMap(({ items }) => items),
  ];
  const items = (trace ? mergeTrace(read, trace.places, scope) : read).sort(compareItems);
  const hidden = items.filter(({ id, dependency }) => id === 'legacyMiddleware' && !dependency);
  const added = scope.isWhole ? scope.targets.filter((file) => !trace?.knows(file)) : [];
  const report: Report = {
    scope,
    items,
    middleware: { ...code.middleware, legacy: code.middleware.legacy + hidden.length },
    uninstalled: [...new Set(packages.flatMap(({ uninstalled }) => uninstalled))],
    trace: trace && { changed: [...trace.changed, ...added].sort() },
  };
  return { ...report, baseline: entries && compareWithBaseline(report, entries) };
}

function surveyPackage(folder: string): { items: Item[]; uninstalled: string[] } {
  try {
    const items = legacyDependencies(folder).map(({ name, path, line, fix }) => {
      return { id: 'legacyDependency', path, line, subject: name, fix, automatic: false };
    });
    const uninstalled = [...declaredDependencies(folder).keys()].filter(
      (name) => name.includes('koa') && !installedPackage(name, folder),
    );
    return { items, uninstalled };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const problem = { path: path.join(folder, 'package.json'), line: 1, message: error.message };
    return { items: [unreadable(problem)], uninstalled: [] };
  }
}

function unreadable({ path, line, message }: FileProblem): Item {
  return { id: 'unreadable', path, line, subject: '', fix: message, automatic: false };
}

function compareItems(a: Item, b: Item): number {
  return (
    compareText(a.dependency ?? '', b.dependency ?? '') ||
    compareText(a.path, b.path) ||
    a.line - b.line ||
    compareText(a.id, b.id)
  );
}
