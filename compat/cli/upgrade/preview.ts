import type { Scope } from '../project/scope';
import { readTrace } from '../project/traces/read';
import type { Summary } from '../report/upgrade';
import { progress } from '../terminal';
import { Draft } from './draft';
import { backThrough, withPlaces } from './places';
import { remainingIn } from './remaining';
import { propose, resultOf } from './result';
import { select, type Choice } from './select';

/** Plans every step, one on top of the other, and changes nothing. */
export function preview(scope: Scope, choice: Choice, unsafe: boolean): Summary {
  const draft = new Draft(scope);
  const { steps, required } = select(draft, choice);
  const trace = readTrace(scope.root);
  const bar = progress('Planning step');
  try {
    const results = steps.map((step, index) => {
      bar.update(index + 1, steps.length);
      const toDisk = backThrough(draft.changes);
      return withPlaces(resultOf(step, propose(step, draft, { trace, unsafe })), toDisk);
    });
    const left = remainingIn(draft).map(backThrough(draft.changes));
    return { root: scope.root, isPlan: true, results, required, left };
  } finally {
    bar.clear();
  }
}
