import { isStatement, type CallExpression, type Node } from '@babel/types';
import { callsMethod, childrenOf, isMember } from '../analysis/syntax/nodes';
import { isParenthesized, outerStart, spanOf, type Editor } from './editor';

/** A node, with the nodes around it, innermost last. */
export interface Position<N extends Node = Node> {
  node: N;
  ancestors: Node[];
}

const TIGHT = /^(Identifier|Super|(This|Member|Call|Array)Expression)$/;
const LOOSER_THAN_AWAIT =
  /^(Conditional|Logical|Binary|Assignment|Sequence|ArrowFunction|TSAs|TSSatisfies)Expression$/;

/** Whether `.name` or `(…)` can follow it as it is. */
export function isTight(node: Node): boolean {
  // `function () {}.bind(this)` cannot start a statement.
  const head =
    node.type === 'CallExpression' ? node.callee : isMember(node) ? node.object : undefined;
  return TIGHT.test(node.type) && (!head || isParenthesized(head) || isTight(head));
}

export function isLooserThanAwait(node: Node): boolean {
  return LOOSER_THAN_AWAIT.test(node.type);
}

/** Whether any expression but a sequence can stand in this place without parentheses. */
export function takesAnyExpression({ node, ancestors }: Position): boolean {
  const parent = ancestors.at(-1)!;
  switch (parent.type) {
    case 'CallExpression':
    case 'NewExpression':
      return parent.callee !== node;
    case 'AssignmentExpression':
      return parent.right === node;
    default:
      return /^(VariableDeclarator|ReturnStatement|ArrayExpression|(Object|Class)Property)$/.test(
        parent.type,
      );
  }
}

/** The semicolon that keeps a statement which now starts with `(` from joining the one before. */
export function guardFor({ node, ancestors }: Position, editor: Editor): string {
  const index = ancestors.findIndex(
    ({ type, start }) => type === 'ExpressionStatement' && start === node.start,
  );
  // The one before may be an alias of `this`, which goes.
  const statements = statementsOf(ancestors[index - 1]).filter((each) => !editor.doomed.has(each));
  const previous = statements[statements.indexOf(ancestors[index]!) - 1];
  return !previous || isClosed(previous, editor) ? '' : ';';
}

/** The statements that stand directly in a program, a block or a case. */
export function statementsOf(block: Node | undefined): Node[] {
  const list = block && ('consequent' in block ? block.consequent : 'body' in block && block.body);
  if (!Array.isArray(list)) return [];
  return [...('directives' in block! ? (block.directives as Node[]) : []), ...(list as Node[])];
}

/** Whether nothing can continue this statement. */
export function isClosed(node: Node, editor: Editor): boolean {
  if (editor.text[node.end! - 1] === ';') return true;
  if (/^((Function|Class)Declaration|(Block|Switch|Try)Statement)$/.test(node.type)) return true;
  const last = childrenOf(node).at(-1);
  return last !== undefined && last.end === node.end && isStatement(last) && isClosed(last, editor);
}

/** Removes a call but for one of its arguments. Says whether comments were left around that. */
export function keepOnly(kept: Node, call: CallExpression, editor: Editor): boolean {
  let from = call.start!;
  let hasComments = false;
  for (const arg of call.arguments) {
    hasComments = editor.drop({ start: from, end: arg.start! }) || hasComments;
    if (arg !== kept) editor.remove(spanOf(arg));
    from = arg.end!;
  }
  return editor.drop({ start: from, end: call.end! }) || hasComments;
}

/**
 * The text that calls `fn` when it follows it. `fn.bind(a)` loses its `bind` on the way.
 * `receiver` is what `this` is to be.
 */
export function callSuffix(fn: Node, editor: Editor, args: string[], receiver?: string): string {
  let target = fn;
  if (callsMethod(fn, 'bind') && fn.arguments.length === 1 && !isParenthesized(fn.callee.object)) {
    target = fn.callee.object;
    receiver = editor.current(fn.arguments[0]!);
    editor.drop({ start: target.end!, end: fn.arguments[0]!.start! });
    editor.remove(spanOf(fn.arguments[0]!));
    editor.drop({ start: fn.arguments[0]!.end!, end: fn.end! });
  }
  const isOwnMethod = isMember(target) && editor.current(target.object) === receiver;
  if (receiver === undefined || isOwnMethod) return `(${args.join(', ')})`;
  return `.call(${[receiver, ...args].join(', ')})`;
}

/** Whether an arrow function can stand in this place without parentheses. */
export function takesArrow(position: Position): boolean {
  const parent = position.ancestors.at(-1)!;
  if (parent.type === 'ConditionalExpression') return parent.test !== position.node;
  return (
    parent.type === 'ArrowFunctionExpression' ||
    isParenthesized(position.node) ||
    takesAnyExpression(position)
  );
}

/** Removes the parentheses of `log((yield value))`, which early linters asked for. */
export function dropParens(position: Position, editor: Editor): void {
  const { node, ancestors } = position;
  const { start, end } = spanOf(node);
  const parent = ancestors.at(-1)!;
  const isFree = takesAnyExpression(position) || parent.type === 'IfStatement';
  const isClose = outerStart(node) === start - 1 && editor.text[end] === ')';
  if (!isFree || !isClose || /\w/.test(editor.text[start - 2]!)) return;
  editor.remove({ start: start - 1, end: start });
  editor.remove({ start: end, end: end + 1 });
}
