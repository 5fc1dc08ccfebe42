import { isFunction, type Node } from '@babel/types';
import { bare, type Invocation } from '../../analysis/syntax/nodes';
import { undelegate } from '../../rewrite/awaits';
import { spanOf } from '../../rewrite/editor';
import type { Script } from '../../rewrite/script';
import type { Work } from '../recipe';
import { mentionsOf, type Use } from './each-call';

/** Whether it is a call of a helper that `migrate` imports, by whatever name was free. */
export function callsHelper(node: Node, name: 'toPromise' | 'convert'): node is Invocation {
  if (node.type !== 'CallExpression' || node.callee.type !== 'Identifier') return false;
  return node.callee.name.replace(/\d+$/, '') === name;
}

/** The `yield` or the `toPromise(…)` that runs an expression. */
export function runnerOf({ tree }: Script, node: Node): Node | undefined {
  const parent = tree.ancestorsOf(node).find((outer) => bare(outer) !== bare(node))!;
  if (parent.type === 'YieldExpression') return parent;
  return callsHelper(parent, 'toPromise') && parent.arguments[0] === node ? parent : undefined;
}

/** For an expression that now gives a promise, which `yield*` cannot run. */
export function yieldPromise(script: Script, node: Node): void {
  const runner = runnerOf(script, node);
  if (runner?.type === 'YieldExpression' && runner.delegate) undelegate(runner, script.editor);
}

/** For an expression that now gives a promise, which needs neither `yield*` nor `toPromise`. */
export function waitPlainly(script: Script, node: Node): void {
  const runner = runnerOf(script, node);
  const isAwaited = runner && script.tree.parentOf(runner)?.type === 'AwaitExpression';
  if (isAwaited && callsHelper(runner, 'toPromise')) unwrapHelper(script, runner);
  else yieldPromise(script, node);
}

/** Leaves only a helper's first argument. */
export function unwrapHelper(script: Script, call: Invocation): void {
  const inner = call.arguments[0]!;
  script.editor.remove({ start: call.start!, end: inner.start! });
  script.editor.remove({ start: inner.end!, end: call.end! });
  if (call.callee.type === 'Identifier') script.release(call.callee.name);
}

/** The keyword that waits for a promise here, if there is one. */
export function waitingWordAt({ tree }: Script, node: Node): string | undefined {
  const fn = tree.ancestorsOf(node).find((outer) => isFunction(outer));
  if (!isFunction(fn)) return undefined;
  if (fn.async) return 'await';
  return fn.generator ? 'yield' : undefined;
}

/** For `thunk(callback)`, where the thunk is now a promise. */
export function callBack(script: Script, thunk: Node): void {
  const util = script.need('node:util', 'util');
  script.editor.wrap(spanOf(thunk), `${util}.callbackify(() => `, ')');
}

/** Refuses `f(…)(callback)`, also through a constant, where `f` is about to give a promise. */
export function expectNoCallback(work: Work, { script, node }: Omit<Use, 'member'>): void {
  const call = script.callOf(node);
  const called = call && mentionsOf(call, script).find((read) => script.callOf(read));
  if (!called) return;
  const text = `What ${work.from.alias} gives is called here, and would be a promise. Use yield for it, and upgrade again.`;
  work.refuse(text, script.spotOf(called));
}
