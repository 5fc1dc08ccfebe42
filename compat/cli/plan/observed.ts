import type { Facts } from '../analysis/facts';
import type { Wait } from '../analysis/flow/wait';
import { groupBy, remember } from '../collections';
import type { Received } from '../project/traces/read';
import type { Observations } from './evidence';

/** What a trace saw at each `toPromise` call of a file. */
export type Observer = (path: string) => (Pick<Received, 'kind'> & { offset: number })[];

export function observationsOf({ toPromiseCalls }: Facts, observe: Observer): Observations {
  const waits = toPromiseCalls.map(({ wait }) => wait);
  const kinds = kindsSeen(waits, observe);
  return { formOf: () => undefined, clears: () => false, kindsAt: (wait) => kinds.get(wait) };
}

/** Gives each observation to the innermost call around it. */
function kindsSeen(waits: Wait[], observe: Observer): Map<Wait, Set<string>> {
  const seen = new Map<Wait, Set<string>>();
  for (const [path, inFile] of groupBy(waits, ({ place }) => place.path)) {
    inFile.sort((a, b) => b.place.start - a.place.start);
    for (const { offset, kind } of observe(path)) {
      const wait = inFile.find(({ place }) => place.start <= offset && offset < place.end);
      if (wait) remember(seen, wait, () => new Set()).add(kind);
    }
  }
  return seen;
}
