import { isMember, keyOf } from '../../analysis/syntax/nodes';
import type { Script } from '../../rewrite/script';
import { editOptions } from '../../rewrite/script/options';
import type { Work } from '../recipe';
import { refuseUse, usesIn } from './adapters';
import { membersNamed } from './contexts';
import { keepOwnCalls, madeBy } from './own-calls';
import { keepStore } from './stores';
import { swap } from './swap';
import { runnerOf, yieldPromise } from './waiting';

export function upgradeGenericSession(work: Work): void {
  const uses = usesIn(work);
  swap(work, 'koa-generic-session', '^2.3.1');
  for (const { script, node, call } of uses) {
    if (call) editOptions(script, call, 0, (options) => keepStore(work, script, options));
    else if (keyOf(script.tree.parentOf(node)!) !== 'MemoryStore') refuseUse(work, script, node);
  }
  for (const script of work.scripts(/\.(session|regenerateSession)/)) waitForPromises(script);
  keepOwnCalls(work, madeBy(uses));
}

/** What it puts on the context gave generators. */
function waitForPromises(script: Script): void {
  for (const member of membersNamed(script, /^(session|regenerateSession|get|set|destroy)$/)) {
    const name = keyOf(member);
    const isOfStore = isMember(member.object) && keyOf(member.object) === 'sessionStore';
    const call = script.callOf(member);
    if (name === 'session' && !call) yieldPromise(script, member);
    else if (call && (isOfStore || name === 'regenerateSession')) yieldPromise(script, call);
    // co calls a generator function that it is yielded.
    else if (name === 'regenerateSession' && runnerOf(script, member))
      script.editor.suffix(member.end!, '()');
  }
}
