import type { Node } from '@babel/types';
import type { Script } from '../../rewrite/script';
import type { Work } from '../recipe';
import { mentionsOf, type Use } from './each-call';

/** Refuses `f(…)(callback)`, also through a constant, where `f` is about to give a promise. */
export function expectNoCallback(work: Work, { script, node }: Omit<Use, 'member'>): void {
  const call = script.callOf(node);
  const called = call && mentionsOf(call, script).find((read) => script.callOf(read));
  if (!called) return;
  const text = `What ${work.from.alias} gives is called here, and would be a promise. Use yield for it, and upgrade again.`;
  work.refuse(text, script.spotOf(called));
}

/** The operand of the `yield` or `await` that waits for a node: itself, or `toPromise` of it. */
export function waitFor(node: Node, script: Script): Node | undefined {
  const parent = script.tree.parentOf(node)!;
  if (parent.type === 'AwaitExpression' || parent.type === 'YieldExpression') return node;
  const isWrapped =
    parent.type === 'CallExpression' &&
    parent.arguments[0] === node &&
    /(^|\.)toPromise\d*$/.test(script.editor.original(parent.callee));
  return isWrapped ? waitFor(parent, script) : undefined;
}

/** `yield*` cannot take a promise, and `yield` takes both that and a generator. */
export function dropStar(operand: Node, script: Script): void {
  const parent = script.tree.parentOf(operand)!;
  if (parent.type !== 'YieldExpression' || !parent.delegate) return;
  const { editor } = script;
  const star = editor.find('*', parent.start! + 'yield'.length);
  const isSpaced = /\s/.test(editor.text[star - 1]! + editor.text[star + 1]!);
  editor.replace({ start: star, end: star + 1 }, isSpaced ? '' : ' ');
}
