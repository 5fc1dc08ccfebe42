import type { Work } from '../recipe';
import { dropIgnored, editUse, usesOf } from './each-call';
import { adaptCallers } from './old-callers';
import { swap } from './swap';

export function upgradeError(work: Work): void {
  swap(work, 'koa-error', '~3.1.1');
  for (const use of usesOf(work)) {
    editUse(work, use, ['options'], (options) => {
      // An `env` that it ignored would show stacks now, so computed options lose it too.
      options.drop('env');
      dropIgnored(options, 'accepts');
      if (work.from.major !== 1 || !options.mayHave('template')) return;
      // Version 1 knew no other engine.
      const swig = options.quoted('swig');
      options.set('engine', options.isKnown ? swig : `${options.code('template')} && ${swig}`);
      if (!work.manifest.sectionOf('swig')) work.manifest.add('swig', '^1.4.2');
    });
  }
  adaptCallers(work);
  work.differs(
    'In development, koa-error adds the stack to a JSON error. It stays below 3.2, which would send the whole error object in production too.',
  );
}
