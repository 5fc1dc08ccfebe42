import type { Facts } from '../analysis/facts';
import type { Value } from '../analysis/flow/value';
import type { Package } from '../project/packages';
import type { Entry } from './entry';
import { ENTRY_FILES } from './entry-files';

/** The packages that have an entry. */
export const KNOWN: ReadonlySet<string> = new Set(ENTRY_FILES.keys());

/** An empty entry for a package that is not known. */
export function entryFor(name: string): Entry {
  return ENTRY_FILES.get(name)?.() ?? {};
}

export function isLegacy({ name, major = 0 }: Pick<Package, 'name' | 'major'>): boolean {
  const { legacy } = entryFor(name);
  return legacy !== undefined && major < (legacy.until ?? Infinity);
}

/** What importing a package gives, as far as its entry tells. */
export function modelOf(from: Package, subpath: string, facts: Facts): Value | undefined {
  const { model, subpaths } = entryFor(from.name);
  facts.wiring.imported.add(from.alias);
  if (subpath && !subpaths?.includes(subpath)) return undefined;
  return model?.({ from, subpath, isLegacy: isLegacy(from), facts });
}
