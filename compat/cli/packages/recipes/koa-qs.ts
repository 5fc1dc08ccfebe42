import type { Recipe } from '../recipe';
import { usesOf } from './each-call';
import { stringOf } from '../../analysis/syntax/nodes';
import { quoted } from '../../rewrite/style';
import { noteLists } from './parsing';
import { predates } from './predates';
import { swap } from './swap';

export const recipe: Recipe = {
  apply(work) {
    let mayNest = false;
    for (const { script, node } of usesOf(work)) {
      const call = script.callOf(node);
      const given = call?.arguments[1];
      const mode = given ? stringOf(script.tree.valueOf(given)) : call && 'extended';
      mayNest ||= mode === undefined || mode === 'extended';
      if (!predates(work, '2.0.0')) continue;
      // Version 1 called the mode `first` strict.
      if (mode === 'strict') script.replace(given!, quoted('first', script.editor));
      if (mode === undefined) {
        const text = `The mode 'strict' of koa-qs 1 is now 'first', and this mode is computed. Write it as a string, and upgrade again.`;
        work.refuse(text, script.spotOf(node));
      }
    }
    if (mayNest) noteLists(work, 'a query', 'the third argument of koa-qs');
    swap(work, 'koa-qs', '^3.0.0');
  },
};
