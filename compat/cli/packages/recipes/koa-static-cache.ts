import type { Recipe } from '../recipe';
import { dropIgnored, editUse, usesOf } from './each-call';
import { adaptCallers } from './old-callers';
import { predates } from './predates';
import { swap } from './swap';

export const recipe: Recipe = {
  apply(work) {
    const isBefore4 = predates(work, '4.0.0');
    for (const use of usesOf(work)) {
      const [first] = use.script.callOf(use.node)?.arguments ?? [];
      const hasNoFolder = first && use.script.tree.valueOf(first).type === 'ObjectExpression';
      editUse(work, use, hasNoFolder ? ['options'] : ['folder', 'options'], (options, at) => {
        if (predates(work, '3.0.0')) dropIgnored(options, 'dynamic', 'filter', 'preload');
        if (!isBefore4) return;
        // Files that were loaded on demand were found under a prefix with no slash before it.
        const prefix = options.value('prefix');
        if (typeof prefix === 'string' && /^\w[\w/.-]*$/.test(prefix) && options.value('dynamic'))
          options.set('prefix', options.quoted(`/${prefix}`));
        if (options.node('alias') && options.node('prefix'))
          work.differs('An alias is now answered only if it starts with the prefix.', at);
      });
    }
    adaptCallers(work);
    swap(work, 'koa-static-cache', '^5.1.4');
  },
};
