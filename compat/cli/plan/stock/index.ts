import path from 'node:path';
import { isVague } from '../../analysis/flow/call';
import { usesOf } from '../../analysis/flow/uses';
import type { Finding } from '../../model';
import { legacyDependencies, type LegacyDependency, type UsageOf } from '../../packages/legacy';
import type { Scope } from '../../project/scope';
import { reasonOf, UserError } from '../../user-error';
import type { Item } from '../item';
import type { Analysis } from '../survey';
import { misplacedMiddleware } from './containers';
import { foreignMiddleware, packageUsage, placesOf } from './dependencies';
import { findingAt } from './finding';
import { givenMiddleware } from './given';
import { peerConflicts } from './peers';
import { refusedByRouters } from './routers';
import { oldSettings, oldVariables } from './settings';
import { setupFindings } from './tests';
import { unrunTests } from './unrun-tests';

export interface Remains {
  findings: Item[];
  /** The declared packages behind the `legacyDependency` findings. */
  dependencies: LegacyDependency[];
  usageOf: UsageOf;
}

/** What stands between the app and stock Koa 3 besides the code that `migrate` plans for. */
export function remainsFor(analysis: Analysis, scope: Scope): Remains {
  const { facts, packages, plan } = analysis;
  const given = givenMiddleware(facts.wiring);
  const usageOf = packageUsage(given, facts.wiring);
  const findings: Finding[] = [];
  const dependencies: LegacyDependency[] = [];
  const listed = new Set<string>();
  for (const folder of new Set([scope.root, ...scope.packages])) {
    const isReported = scope.packages.includes(folder);
    try {
      const found = legacyDependencies(folder, usageOf);
      for (const { name } of found) listed.add(name);
      if (!isReported) continue;
      dependencies.push(...found);
      findings.push(...setupFindings(folder), ...oldVariables(folder), ...peerConflicts(folder));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      const place = { path: path.join(folder, 'package.json'), line: 1 };
      if (isReported) findings.push(findingAt('unreadable', place, '', reasonOf(error)));
    }
  }

  const targets = new Set(scope.targets);
  const inCode = [
    ...refusedByRouters(facts.wiring, packages),
    ...misplacedMiddleware(given, plan.findings),
    ...unrunTests(facts, packages, plan.findings),
    ...iteratorsAsMiddleware(analysis),
    ...foreignMiddleware(given, listed),
    ...oldSettings(facts),
  ].filter((finding) => targets.has(finding.path));
  // One call in the source may be reached in several ways.
  const distinct = new Map(inCode.map((finding) => [JSON.stringify(finding), finding]));
  const declared = dependencies.map((old) => ({
    ...findingAt('legacyDependency', old, old.name, old.fix),
    givenAt: placesOf(old.name, given),
  }));
  return { findings: [...distinct.values(), ...declared, ...findings], dependencies, usageOf };
}

/** The plan leaves out a generator that its file or its name marks as an iterator. */
function iteratorsAsMiddleware({ facts }: Analysis): Finding[] {
  const fix = 'Rewrite it as async (ctx, next) => {}.';
  return facts.functions
    .filter((fn) => fn.body?.isIterator)
    .filter((fn) => usesOf(fn, 'handler').some(({ registration }) => !isVague(registration.place)))
    .map((fn) => findingAt('generatorMiddleware', fn.place, fn.name || 'anonymous', fix));
}
