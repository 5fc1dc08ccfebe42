import { readdirSync } from 'node:fs';
import path from 'node:path';
import type { Facts } from '../analysis/facts';
import type { Value } from '../analysis/flow/value';
import type { Package } from '../project/packages';
import type { Entry } from './entry';

const ENTRIES = path.join(__dirname, 'entries');

/** The packages that have an entry. */
export const KNOWN: ReadonlySet<string> = new Set(namesIn(ENTRIES));

function namesIn(folder: string): string[] {
  return readdirSync(folder).flatMap((file) => {
    if (file.startsWith('@'))
      return namesIn(path.join(folder, file)).map((name) => `${file}/${name}`);
    return /^(.*)(?<!\.d)\.[jt]s$/.exec(file)?.[1] ?? [];
  });
}

/** An empty entry for a package that is not known. */
export function entryFor(name: string): Entry {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a new entry needs no list
  return KNOWN.has(name) ? (require(path.join(ENTRIES, name)) as { entry: Entry }).entry : {};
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
