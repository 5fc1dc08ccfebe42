import type { Given } from '../../../plan/stock/given';
import type { Draft } from '../../draft';
import type { Note } from '../../step';
import { adaptCalls, dropConverts } from './calls';
import { Containers } from './containers';
import { Styles } from './styles';
import { Wrapper } from './wrapper';

/** A wrapper that goes can bare middleware that needs another, and that one may be to spare. */
const MOST_ROUNDS = 4;

/**
 * Has each container get middleware that it can call: it adds the adapters that this takes, and
 * drops those that are needed no longer. Gives the places where it cannot.
 */
export function wrapMiddleware(
  draft: Draft,
  wasOld: (given: Given) => boolean = () => false,
): Note[] {
  for (let round = 1; ; round++) {
    const { facts } = draft.analysis;
    const styles = new Styles(draft);
    const wrapper = new Wrapper(draft);
    const containers = new Containers(draft, styles, wrapper, wasOld);
    containers.adapt();
    adaptCalls(facts, styles, wrapper);
    dropConverts(facts, styles, wrapper);
    if (!wrapper.save() || round === MOST_ROUNDS) return containers.failures;
  }
}
