import { isMember, isPath, keyOf } from '../../../analysis/syntax/nodes';
import type { TracedPlace } from '../../../project/traces/file';
import type { Script } from '../../../rewrite/script';
import { quoted, styleOf } from '../../../rewrite/style';

/** Where a trace saw `ctx.type = computed` give another type than Koa 3 would, scripts keep theirs. */
export function keepScriptType({ tree, editor }: Script, places: TracedPlace[]): void {
  for (const statement of tree.nodes) {
    const node = statement.type === 'ExpressionStatement' && statement.expression;
    if (!node || node.type !== 'AssignmentExpression' || !isMember(node.left)) continue;
    const isSeen = places.some(({ line }) => line === node.loc!.start.line);
    const isInBlock = tree.parentOf(statement)!.type === 'BlockStatement';
    const isType = keyOf(node.left) === 'type' && isPath(node.left);
    if (!isSeen || !isInBlock || !isType || node.right.type === 'StringLiteral') continue;

    const type = editor.original(node.left);
    const [now, before] = ['text', 'application'].map((kind) =>
      quoted(`${kind}/javascript`, editor),
    );
    const indent = /[ \t]*$/.exec(editor.text.slice(0, statement.start!))![0];
    const comment = /^[ \t]*\/\/.*/.exec(editor.text.slice(statement.end!))?.[0] ?? '';
    const code = `if (${type} === ${now}) ${type} = ${before}${styleOf(editor).semicolon}`;
    editor.suffix(statement.end! + comment.length, editor.lineEnd + indent + code);
  }
}
