import type { Survey } from '../model';
import type { Accepted } from '../project/baseline';
import type { Scope } from '../project/scope';
import { TITLES, type Item } from './item';

/** All that one run of `check` found out. */
export interface Report {
  scope: Scope;
  /** What is broken now, then the app's by path and line, and then those in dependencies. */
  items: Item[];
  middleware: Survey['middleware'];
  /** The version of the stock Koa that is installed, if one is. */
  stock?: string;
  /** Packages that are declared but not installed, so that their code could not be read. */
  uninstalled: string[];
  /** `changed` has the files that were edited, added or removed since it was recorded. */
  trace?: { changed: string[] };
  baseline?: Comparison;
}

export interface KindCount {
  id: string;
  count: number;
  automatic: number;
}

/** What became of the baseline's entries that no finding matched. */
export interface Comparison {
  /** How many are gone from the code. */
  fixed: number;
  /** Those that this run could not have seen. */
  unseen: Accepted[];
}

/** The kinds that were found, in the order in which to tackle them. */
export function countKinds(items: Item[]): KindCount[] {
  const kinds = new Map(Object.keys(TITLES).map((id) => [id, { id, count: 0, automatic: 0 }]));
  for (const { id, automatic } of items) {
    const kind = kinds.get(id) ?? { id, count: 0, automatic: 0 };
    kinds.set(id, { id, count: kind.count + 1, automatic: kind.automatic + Number(automatic) });
  }
  return [...kinds.values()].filter(({ count }) => count > 0);
}
