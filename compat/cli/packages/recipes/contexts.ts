import { isFunction, type Node } from '@babel/types';
import { CONTEXT_NAME } from '../../analysis/models/context';
import { isMember, keyOf, type Member } from '../../analysis/syntax/nodes';
import type { Script } from '../../rewrite/script';

/** Whether an expression is written as a Koa context is: `this`, `ctx` or a constant for one. */
export function isContext(script: Script, node: Node): boolean {
  const { tree } = script;
  if (CONTEXT_NAME.test((node.type === 'Identifier' ? node.name : keyOf(node)) ?? '')) return true;
  const value = tree.valueOf(node);
  if (value.type !== 'ThisExpression') return value !== node && isContext(script, value);

  const outer = tree.ancestorsOf(value);
  const owner = outer.find((fn) => isFunction(fn) && fn.type !== 'ArrowFunctionExpression');
  if (!isFunction(owner)) return false;
  // A constructor's `this` is its own, and a component has a `state` too.
  if (owner.type === 'ClassMethod' && owner.kind === 'constructor') return false;
  return owner.generator || !/\b(setState|Component|createClass)\b/.test(script.editor.text);
}

/** Each `object.name` whose name matches, inner ones first. */
export function membersNamed({ tree }: Script, name: RegExp): Member[] {
  const matches = (node: Node): node is Member => isMember(node) && name.test(keyOf(node) ?? '');
  return tree.nodes.filter(matches).reverse();
}

/** What is assigned to it there. */
export function assignedTo({ tree }: Script, node: Node): Node | undefined {
  const parent = tree.parentOf(node);
  return parent?.type === 'AssignmentExpression' && parent.left === node ? parent.right : undefined;
}

export function renameMember(script: Script, { property, computed }: Member, name: string): void {
  const inset = Number(computed);
  script.editor.replace({ start: property.start! + inset, end: property.end! - inset }, name);
}
