import type { Work } from '../recipe';
import { mentionsOf, type Use } from './each-call';

/** Refuses `f(…)(callback)`, also through a constant, where `f` is about to give a promise. */
export function expectNoCallback(work: Work, { script, node }: Omit<Use, 'member'>): void {
  const call = script.callOf(node);
  const called = call && mentionsOf(call, script).find((read) => script.callOf(read));
  if (!called) return;
  const text = `What ${work.from.alias} gives is called here, and would be a promise. Use yield for it, and upgrade again.`;
  work.refuse(text, script.spotOf(called));
}
