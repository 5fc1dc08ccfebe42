import { traverseFast, type Node } from '@babel/types';
import type { Editor } from './editor';

/** How a file is written, so that what is added to it looks the same. */
export interface Style {
  quote: string;
  semicolon: string;
}

const styles = new WeakMap<Editor, Style>();

export function styleOf(editor: Editor): Style {
  if (!styles.has(editor)) styles.set(editor, measure(editor));
  return styles.get(editor)!;
}

export function quoted(text: string, editor: Editor): string {
  const { quote } = styleOf(editor);
  return quote + text + quote;
}

function measure({ ast, text }: Editor): Style {
  // Each is how far one habit is ahead of its opposite.
  let doubleQuotes = 0;
  let semicolons = 0;

  traverseFast(ast.program, ({ type, start, end }: Node) => {
    if (type === 'StringLiteral') doubleQuotes += text[start!] === '"' ? 1 : -1;
    if (/^(Expression|Return)Statement$|^(Import|Variable)Declaration$/.test(type)) {
      semicolons += text[end! - 1] === ';' ? 1 : -1;
    }
  });
  return {
    quote: doubleQuotes > 0 ? '"' : "'",
    semicolon: semicolons < 0 ? '' : ';',
  };
}
