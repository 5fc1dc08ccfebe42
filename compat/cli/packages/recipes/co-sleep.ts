import type { Recipe } from '../recipe';
import { usesOf } from './each-call';
import { expectNoCallback } from './waiting';

const TIMERS = 'node:timers/promises';

export const recipe: Recipe = {
  apply(work) {
    for (const use of usesOf(work)) expectNoCallback(work, use);
    for (const script of work.importers()) {
      for (const imported of script.importsOf(work.from.alias)) {
        const { node, local } = imported;
        script.redirect(imported, TIMERS);
        if (node.type === 'ImportDeclaration') {
          if (local)
            script.replace(script.tree.parentOf(local)!, `{ setTimeout as ${local.name} }`);
        } else if (node.type !== 'CallExpression') {
          for (const use of imported.uses) script.editor.suffix(use.end!, '.setTimeout');
        } else if (local) script.replace(local, `{ setTimeout: ${local.name} }`);
        else script.editor.suffix(node.end!, '.setTimeout');
      }
    }
    if (work.importers().length > 0)
      work.differs(
        `Waits now use ${TIMERS}. They start at the call, not at the yield, and fake timers may not reach them.`,
      );
    work.manifest.remove(work.from.alias);
  },
};
