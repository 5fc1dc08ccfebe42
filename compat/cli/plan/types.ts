import type { DeclaredTypes } from '../analysis/facts';
import type { Fn } from '../analysis/flow/functions';
import type { Fault } from '../analysis/flow/wait';
import { groupBy } from '../collections';

const ITERATES = /^(Generator|Iterable|Iterator|IterableIterator|IteratorObject)$/;

/** Tells why TypeScript might refuse a generator method once it is async. */
export function typeFaults({
  members,
  declared,
  iterating,
}: DeclaredTypes): (fn: Fn) => Fault | undefined {
  const asksForGenerator = ({ text }: { text: string }): boolean =>
    text.split(/\W+/).some((word) => ITERATES.test(word) || iterating.has(word));
  const byName = groupBy(members.filter(asksForGenerator), ({ name }) => name);

  return (fn) => {
    const place = /\.[cm]?tsx?$/.test(fn.place.path) ? byName.get(fn.name)?.[0]?.place : undefined;
    if (place) return { reason: 'A declared type has a generator of this name', place };
    const unseen = fn.body!.implemented?.find((name) => !declared.has(name));
    return unseen
      ? { reason: `Its class implements ${unseen}, which may ask for a generator` }
      : undefined;
  };
}
