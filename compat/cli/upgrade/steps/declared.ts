import path from 'node:path';
import { entryFor, isLegacy } from '../../packages';
import { legacyDependencies } from '../../packages/legacy';
import { packageUsage } from '../../plan/stock/dependencies';
import { givenMiddleware } from '../../plan/stock/given';
import { ancestors } from '../../project/discover';
import type { Package } from '../../project/packages';
import type { Draft } from '../draft';

/** What each package.json of the draft names. */
export function packagesIn({ scope, packages }: Draft): Package[] {
  return scope.packages.flatMap((root) => packages.declaredFor(path.join(root, 'package.json')));
}

/** Those of them that are from Koa 1's time, by their entries or by their code. */
export function oldPackagesIn(draft: Draft): Package[] {
  const { wiring } = draft.analysis.facts;
  const usageOf = packageUsage(givenMiddleware(wiring), wiring);
  const installed = draft.scope.packages.flatMap((root) => legacyDependencies(root, usageOf));
  return packagesIn(draft).filter((from) =>
    entryFor(from.name).legacy
      ? isLegacy(from)
      : from.folder && installed.some(({ name }) => name === from.alias),
  );
}

/** The nearest folder above a file whose package.json names a package. */
export function declaringFolder(
  alias: string,
  file: string,
  { packages }: Draft,
): string | undefined {
  return ancestors(path.dirname(file)).find((folder) => packages.rangesIn(folder).has(alias));
}
