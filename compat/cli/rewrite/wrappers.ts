import type { CallExpression, Node } from '@babel/types';
import { callsMethod } from '../analysis/syntax/nodes';
import { isParenthesized, spanOf } from './editor';
import {
  callSuffix,
  guardFor,
  isTight,
  keepOnly,
  takesAnyExpression,
  type Position,
} from './expressions';
import type { Imports } from './imports';

/** Takes `co(…)`, `co.wrap(…)` or `convert(…)` away from around what it wraps. */
export function unwrap(position: Position<CallExpression>, calls: boolean, imports: Imports): void {
  const { editor } = imports;
  const { node } = position;
  const args: Node[] = [...node.arguments];
  const receiver = callsMethod(node, 'call') ? editor.current(args.shift()!) : undefined;
  const inner = args.shift()!;
  const suffix = calls
    ? callSuffix(
        inner,
        editor,
        args.map((arg) => editor.current(arg)),
        receiver,
      )
    : '';

  // A comment may end in a line break, which would end a `return` too.
  const hasComments = keepOnly(inner, node, editor);
  const fits =
    isTight(inner) ||
    (!calls &&
      inner.type !== 'SequenceExpression' &&
      (isParenthesized(node) || takesAnyExpression(position)));
  const needsParens = hasComments || !fits;
  const guard = needsParens || editor.text[inner.start!] === '(' ? guardFor(position, editor) : '';
  editor.wrap(spanOf(node), guard + (needsParens ? '(' : ''), (needsParens ? ')' : '') + suffix);
  imports.release(node.callee);
}
