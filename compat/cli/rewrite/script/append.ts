import { isFunction } from '@babel/types';
import { styleOf } from '../style';
import { Script } from '.';

/**
 * Adds a function declaration to the end of a file, in that file's style. `code` has two spaces,
 * single quotes and semicolons, and no line of it may start with a bracket.
 */
export function appendFunction({ editor }: Script, code: string): void {
  const { quote, semicolon } = styleOf(editor);
  const added = new Script('added.js', code.trim());
  for (const node of added.tree.nodes) {
    const { start, end } = node as { start: number; end: number };
    if (node.type === 'StringLiteral')
      added.replace(node, quote + added.editor.text.slice(start + 1, end - 1) + quote);
    if (!semicolon && /^(Expression|Return|Throw)Statement$|^VariableDeclaration$/.test(node.type))
      if (added.editor.text[end - 1] === ';') added.editor.remove({ start: end - 1, end });
    if (editor.isTyped && isFunction(node)) {
      for (const param of node.params) {
        const isLast = param === node.params.at(-1) && param.type === 'Identifier';
        const type = param.type === 'RestElement' ? ': any[]' : `${isLast ? '?' : ''}: any`;
        added.editor.suffix((param.type === 'AssignmentPattern' ? param.left : param).end!, type);
      }
    }
    if (editor.isTyped && node.type === 'CatchClause')
      added.editor.suffix(node.param!.end!, ': any');
  }
  const { text, lineEnd } = editor;
  const indent = /\{[ \t]*\r?\n(\t| {4}(?! ))?/.exec(text)?.[1] ?? '  ';
  const lines = added.editor
    .toString()
    .replace(/^( {2})+/gm, (spaces) => indent.repeat(spaces.length / 2))
    .split('\n');
  const gap = /[\r\n]$/.test(text) ? lineEnd : lineEnd + lineEnd;
  editor.suffix(text.length, gap + lines.join(lineEnd) + lineEnd);
}
