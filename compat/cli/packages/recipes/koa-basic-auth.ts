import type { Work } from '../recipe';
import { keepOwnCalls, madeBy } from './own-calls';
import { swap } from './swap';

export function upgradeBasicAuth(work: Work): void {
  swap(work, 'koa-basic-auth', '^2.0.0');
  const uses = work.importers().flatMap((script) =>
    script
      .importsOf(work.from.alias)
      .flatMap((imported) => imported.uses)
      .map((node) => ({ script, call: script.callOf(node) })),
  );
  keepOwnCalls(work, madeBy(uses));
  work.differs(
    'koa-basic-auth goes to version 2, which answers as before. Version 4 has browsers ask for a password, and takes any password if pass is empty.',
  );
}
