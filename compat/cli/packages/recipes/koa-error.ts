import { editOptions } from '../../rewrite/script/options';
import type { Work } from '../recipe';
import { refuseUse, usesIn } from './adapters';
import { keepOwnCalls, madeBy } from './own-calls';
import { swap } from './swap';

export function upgradeError(work: Work): void {
  const uses = usesIn(work);
  const hasSwig = work.from.major === 1;
  // Version 3.2 sends the client the whole error object.
  swap(work, 'koa-error', '~3.1.1');
  for (const { script, node, call } of uses) {
    if (!call && hasSwig) refuseUse(work, script, node);
    if (!call) continue;
    editOptions(script, call, 0, (options) => {
      // These meant nothing before.
      options.drop('env', 'accepts');
      if (!hasSwig || !options.mayHave('template')) return;
      const swig = options.quoted('swig');
      options.set('engine', options.isKnown ? swig : `${options.code('template')} && ${swig}`);
      if (!work.manifest.sectionOf('swig')) work.manifest.add('swig', '^1.4.2');
    });
  }
  keepOwnCalls(work, madeBy(uses));
  work.differs(
    'In development, koa-error adds the stack to a JSON error. It stays below 3.2, which would send the whole error object in production too.',
  );
}
