import type { Node } from '@babel/types';
import { isMember, keyOf } from '../../analysis/syntax/nodes';
import type { Script } from '../../rewrite/script';
import type { Work } from '../recipe';
import { swap } from './swap';
import { callBack, runnerOf } from './waiting';

/** A thunk sent its request each time that it was run. A promise has sent it already, once. */
export function upgradeRequest(work: Work): void {
  swap(work, 'co-request', '^1.0.0');
  for (const script of work.importers()) {
    for (const { uses, picked } of script.importsOf(work.from.alias)) {
      const methods = picked.filter(({ name }) => isMethod(name)).flatMap((part) => part.uses);
      for (const node of [...uses, ...methods].reverse()) keepRequests(work, script, node);
    }
  }
}

function isMethod(name: string | undefined): boolean {
  return /^(get|patch|post|put|head|del)$/.test(name ?? '');
}

function keepRequests(work: Work, script: Script, client: Node): void {
  const { tree } = script;
  const parent = tree.parentOf(client)!;
  const name = isMember(parent) && parent.object === client ? keyOf(parent) : undefined;
  const call = script.callOf(name ? parent : client);
  if (name === 'defaults' || name === 'forever') {
    if (call) keepRequests(work, script, call);
  } else if (parent.type === 'VariableDeclarator' && parent.id.type === 'Identifier') {
    for (const read of tree.readsOf(parent.id)) keepRequests(work, script, read);
  } else if (call && script.callOf(call)) {
    callBack(script, call);
  } else if (call && (!name || isMethod(name)) && !isRunAtOnce(script, call)) {
    work.differs(
      'co-request now sends this request when it is made, and once, rather than each time that it is yielded. What it gives is a promise, and cannot be called.',
      script.spotOf(call),
    );
  }
}

function isRunAtOnce(script: Script, node: Node): boolean {
  const parent = script.tree.parentOf(node)!;
  const isGrouped = /^(ArrayExpression|Object(Property|Expression))$/.test(parent.type);
  return isGrouped ? isRunAtOnce(script, parent) : runnerOf(script, node) !== undefined;
}
