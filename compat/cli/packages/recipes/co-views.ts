import type { Recipe } from '../recipe';
import { mentionsOf, usesOf } from './each-call';
import { swap } from './swap';
import { expectNoCallback } from './waiting';

export const recipe: Recipe = {
  apply(work) {
    for (const { script, node } of usesOf(work)) {
      const call = script.callOf(node);
      for (const render of call ? mentionsOf(call, script) : [])
        expectNoCallback(work, { script, node: render });
    }
    swap(work, 'co-views', '^2.1.0');
  },
};
