import { analyse, type Analysis } from './survey';
import { declaredDependencies, installedPackage } from '../project/dependencies';
import type { FileProblem } from '../model';
import { compareText } from '../project/stored-file';
import { progress } from '../terminal';
import { readTrace } from '../project/traces/read';
import { UserError } from '../user-error';
import { readBaseline } from '../project/baseline';
import type { Item } from './item';
import { isBroken } from './kinds';
import { compareWithBaseline } from './ratchet';
import type { Report } from './report';
import type { Scope } from '../project/scope';
import { remainsFor } from './stock';
import { mergeTrace } from './traced';
import { isSwitched } from './version-differences';

export function buildReport(scope: Scope): Report {
  // These two can be refused, which is better done before the slow part.
  const entries = readBaseline(scope.root);
  const trace = readTrace(scope.root);

  const bar = progress('Reading files');
  let code: Analysis;
  try {
    code = analyse({ files: scope.files, targets: scope.targets, onProgress: bar.update });
  } finally {
    bar.clear();
  }

  const targets = new Set(scope.targets);
  const problems = code.problems.filter((problem) => targets.has(problem.path));
  const { findings, usageOf } = remainsFor(code, scope);
  const read: Item[] = [...code.plan.findings, ...problems.map(unreadable), ...findings];

  const koa = installedPackage('koa', scope.root);
  const stock = koa?.name === 'koa' ? koa.version : undefined;
  const unknown = trace ? scope.files.filter((file) => !trace.knows(file)) : [];
  const places = trace?.findings(unknown).filter(({ id }) => !isSwitched(code.facts, id));
  const setting = { scope, usageOf, isOnStock: stock !== undefined };
  const items = (places ? mergeTrace(read, places, setting) : read).sort(compareItems);
  const { middleware } = code.plan;
  const hidden = items.filter(({ id, dependency }) => id === 'legacyMiddleware' && !dependency);
  const added = scope.isWhole ? scope.targets.filter((file) => !trace?.knows(file)) : [];
  const report: Report = {
    scope,
    items,
    middleware: { ...middleware, legacy: middleware.legacy + hidden.length },
    stock,
    uninstalled: [...new Set(scope.packages.flatMap(uninstalledIn))],
    trace: trace && { changed: [...trace.changed, ...added].sort() },
  };
  return { ...report, baseline: entries && compareWithBaseline(report, entries) };
}

function uninstalledIn(folder: string): string[] {
  try {
    const names = [...declaredDependencies(folder).keys()];
    return names.filter((name) => name.includes('koa') && !installedPackage(name, folder));
  } catch (error) {
    // A broken package.json is a finding.
    if (error instanceof UserError) return [];
    throw error;
  }
}

function unreadable({ path, line, message }: FileProblem): Item {
  return { id: 'unreadable', path, line, subject: '', fix: message, automatic: false };
}

function compareItems(a: Item, b: Item): number {
  return (
    Number(isBroken(b)) - Number(isBroken(a)) ||
    compareText(a.dependency ?? '', b.dependency ?? '') ||
    compareText(a.path, b.path) ||
    a.line - b.line ||
    compareText(a.id, b.id)
  );
}
