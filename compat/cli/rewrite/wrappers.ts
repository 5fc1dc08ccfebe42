import type { CallExpression, Node } from '@babel/types';
import { callsMethod, type Member } from '../analysis/syntax/nodes';
import type { Change } from '../plan/edits';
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

/** For `Bluebird.coroutine(…)`, `Q.spawn(…)` and co 3's `co(…)`, around what is async now. */
export function rewrap(
  { callee, arguments: [inner] }: CallExpression,
  as: Extract<Change, { kind: 'rewrap' }>['as'],
  imports: Imports,
): void {
  const { editor } = imports;
  if (as === 'callbackify') {
    editor.replace(spanOf(callee), imports.need(as));
    return imports.release(callee);
  }
  editor.replace(spanOf((callee as Member).property), as.split('.')[1]!);
  if (as !== 'Q.done') return;
  const suffix = callSuffix(inner!, editor, []);
  if (isTight(inner!)) editor.suffix(inner!.end!, suffix);
  else editor.wrap(spanOf(inner!), '(', `)${suffix}`);
}
