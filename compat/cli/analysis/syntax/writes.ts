import type { Node } from '@babel/types';
import type { Env } from './env';
import { bare, isMember, keyOf, nameOf, type Invocation } from './nodes';

// An async function runs up to its first pause when it is called. What a generator changes by then
// is what the code around its call could notice.

const CHANGES_RECEIVER =
  /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|add|delete|clear)$/;
const CHANGES_ARGUMENT = /^(Object\.(assign|defineProperty)|_\.(assign|extend|merge|pull|remove))$/;

/** Notes a variable or a property that is assigned. */
export function noteWrite(name: string, { frame }: Env): void {
  if (frame.fn?.body && !frame.hasPaused) frame.writes.add(name);
}

/** Notes an object whose items or properties change. */
export function noteChange(object: Node, env: Env): void {
  const { frame, scope } = env;
  const node = bare(object);
  const name = nameOf(node);
  if (!name || !frame.fn?.body || frame.hasPaused) return;
  if (node.type !== 'Identifier' || !scope.isLocal(name)) return noteWrite(name, env);
  const param = frame.params.indexOf(scope.find(name)!);
  if (param !== -1) frame.writes.add(param);
}

export function noteChangeBy({ callee, arguments: [first] }: Invocation, env: Env): void {
  if (!isMember(callee) || !env.frame.fn?.body) return;
  const method = keyOf(callee) ?? '';
  if (CHANGES_RECEIVER.test(method)) noteChange(callee.object, env);
  else if (first && CHANGES_ARGUMENT.test(`${nameOf(callee.object)}.${method}`))
    noteChange(first, env);
}
