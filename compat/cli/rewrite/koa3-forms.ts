import type { CallExpression } from '@babel/types';
import { errorArguments, lateStatus } from '../analysis/syntax/context-uses';
import { type Member } from '../analysis/syntax/nodes';
import { isParenthesized, outerStart, spanOf, type Editor } from './editor';
import { guardFor, takesAnyExpression, type Position } from './expressions';
import { quoted } from './style';

/** Says the same in a way that every Koa, or Koa 3, understands. */
export function rewriteBehaviour(id: string, position: Position, editor: Editor): void {
  const { node } = position;
  switch (id) {
    case 'origin':
      return spellOutOrigin(position as Position<Member>, editor);
    case 'throwArguments':
      return putStatusFirst(node as CallExpression, editor);
    case 'redirectBack':
      return callBack(node as CallExpression, editor);
    case 'headerValues':
      return editor.replace(spanOf(node), quoted('undefined', editor));
    case 'missingHeader': {
      const fallback = ` || ${quoted('', editor)}`;
      if (isParenthesized(node) || takesAnyExpression(position))
        return editor.suffix(node.end!, fallback);
      return editor.wrap(spanOf(node), `${guardFor(position, editor)}(`, `${fallback})`);
    }
  }
}

function spellOutOrigin(position: Position<Member>, editor: Editor): void {
  const { node, ancestors } = position;
  const object = editor.current(node.object);
  const inside = `${object}.protocol}://\${${object}.host`;
  const isInTemplate =
    ancestors.at(-1)!.type === 'TemplateLiteral' &&
    ancestors.at(-2)!.type !== 'TaggedTemplateExpression' &&
    !isParenthesized(node);
  editor.replace(
    spanOf(node),
    isInTemplate ? inside : `${guardFor(position, editor)}\`\${${inside}}\``,
  );
}

function putStatusFirst(call: CallExpression, editor: Editor): void {
  const args = errorArguments(call);
  const status = lateStatus(args)!;
  editor.prefix(outerStart(args[0]!), `${editor.current(status)}, `);
  // The comma before the status goes with it, and so do any parentheses around it.
  const comma = editor.find(',', args[args.indexOf(status) - 1]!.end!);
  let end = status.end!;
  for (let at = outerStart(status); at < status.start!; at = editor.tokenAt(at + 1)) {
    end = editor.tokenAt(end) + 1;
  }
  editor.drop({ start: comma, end });
}

function callBack(call: CallExpression, editor: Editor): void {
  const [back, fallback] = call.arguments;
  editor.replace(spanOf((call.callee as Member).property), 'back');
  editor.drop({ start: outerStart(back!), end: fallback ? outerStart(fallback) : call.end! - 1 });
}
