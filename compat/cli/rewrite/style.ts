import { traverseFast, type Node } from '@babel/types';
import { remember } from '../collections';
import type { Editor } from './editor';

/** How a file is written, so that what is added to it looks the same. */
export interface Style {
  quote: string;
  semicolon: string;
  /** What stands inside the braces of `{ name } = …`. */
  padding: string;
  /** It writes `{ name }` for `{ name: name }`. */
  hasShorthand: boolean;
}

const styles = new WeakMap<Editor, Style>();

export function styleOf(editor: Editor): Style {
  return remember(styles, editor, () => measure(editor));
}

export function quoted(text: string, editor: Editor): string {
  const { quote } = styleOf(editor);
  return quote + text + quote;
}

function measure({ ast, text }: Editor): Style {
  // Each is how far one habit is ahead of its opposite.
  let doubleQuotes = 0;
  let semicolons = 0;
  let padded = 0;
  let hasShorthand = false;

  traverseFast(ast.program, (node: Node) => {
    const { type, start, end } = node;
    if (type === 'ObjectPattern' || type === 'ImportDeclaration') {
      const inside = /\{(.)/.exec(text.slice(start!, end!))?.[1];
      if (inside) padded += inside === ' ' ? 1 : -1;
    }
    hasShorthand ||= node.type === 'ObjectProperty' && node.shorthand;
    if (type === 'StringLiteral') doubleQuotes += text[start!] === '"' ? 1 : -1;
    if (/^(Expression|Return)Statement$|^(Import|Variable)Declaration$/.test(type)) {
      semicolons += text[end! - 1] === ';' ? 1 : -1;
    }
  });
  return {
    quote: doubleQuotes > 0 ? '"' : "'",
    semicolon: semicolons < 0 ? '' : ';',
    padding: padded < 0 ? '' : ' ',
    hasShorthand,
  };
}
