import type { Call } from '../analysis/flow/call';
import type { Fn } from '../analysis/flow/functions';
import { usesOf, type Form } from '../analysis/flow/uses';
import { LEGACY_NEXT } from '../analysis/models/context';

const forms = new WeakMap<Fn, Form | undefined>();

/** Nothing for a generator that is no middleware or handler. */
export function formOf(fn: Fn): Form | undefined {
  if (!forms.has(fn)) {
    const isLentNext = usesOf(fn, 'call').some(({ call }) => lendsNext(call));
    const [registered] = usesOf(fn, 'handler');
    forms.set(fn, registered?.registration.form ?? (isLentNext ? 'middleware' : undefined));
  }
  return forms.get(fn);
}

function lendsNext({ site, via, args }: Call): boolean {
  return via === 'call' && site.syntax?.lends === 'next' && args[0]!.has(LEGACY_NEXT);
}
