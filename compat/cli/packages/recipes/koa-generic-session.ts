import { isMember, keyOf } from '../../analysis/syntax/nodes';
import type { Script } from '../../rewrite/script';
import type { Work } from '../recipe';
import { everyUseOf } from './adapters';
import { membersNamed } from './contexts';
import { editUse } from './each-call';
import { adaptCallers } from './old-callers';
import { keepStore } from './stores';
import { swap } from './swap';
import { runnerOf, waitPlainly, yieldPromise } from './waiting';

export function upgradeGenericSession(work: Work): void {
  const uses = everyUseOf(work, ['MemoryStore']).filter(({ member }) => !member);
  swap(work, 'koa-generic-session', '^2.3.1');
  for (const use of uses) {
    editUse(work, use, ['options'], (options) => keepStore(work, use.script, options));
  }
  for (const script of work.scripts(/\.(session|regenerateSession)/)) waitForPromises(script);
  adaptCallers(work);
}

/** What it puts on the context gave generators. */
function waitForPromises(script: Script): void {
  for (const member of membersNamed(script, /^(session|regenerateSession|get|set|destroy)$/)) {
    const name = keyOf(member);
    const isOfStore = isMember(member.object) && keyOf(member.object) === 'sessionStore';
    const call = script.callOf(member);
    if (name === 'session' && !call) yieldPromise(script, member);
    else if (call && name === 'regenerateSession') waitPlainly(script, call);
    else if (call && isOfStore) yieldPromise(script, call);
    // co calls a generator function that it is yielded.
    else if (name === 'regenerateSession' && runnerOf(script, member))
      script.editor.suffix(member.end!, '()');
  }
}
