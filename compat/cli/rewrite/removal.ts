import { traverseFast, type Node } from '@babel/types';
import type { Editor } from './editor';
import { isClosed, statementsOf } from './expressions';

/** Where a statement ends, less a semicolon that is really there to guard a later line. */
export function codeEnd(statement: Node, editor: Editor): number {
  const { start, end } = statement;
  const guard = /\s*[\r\n](?:\s|\/\/.*[\r\n]|\/\*(?:(?!\*\/)[^])*\*\/)*;$/;
  const text = editor.text.slice(start!, end!);
  return end! - ((/[\r\n][ \t]*;$/.test(text) && guard.exec(text)?.[0].length) || 0);
}

/** Removes a statement, and its line if nothing else is on it. */
export function removeStatement(statement: Node, editor: Editor): void {
  const { text } = editor;
  let start = statement.start!;
  let end = codeEnd(statement, editor);
  while (/[ \t]/.test(text[end] ?? '')) end++;

  let lineStart = start;
  while (/[ \t]/.test(text[lineStart - 1] ?? '')) lineStart--;
  const lineEnd = /^(\r\n?|\n)/.exec(text.slice(end, end + 2))?.[0];
  if (lineEnd && /^[\r\n]?$/.test(text[lineStart - 1] ?? '')) {
    start = lineStart;
    end += lineEnd.length;
    // A blank line that only set it apart goes with it.
    const above = text.slice(Math.max(0, start - 2 * lineEnd.length), start);
    const startsBlock = start === 0 || above === lineEnd.repeat(2) || above.endsWith(`{${lineEnd}`);
    if (startsBlock && text.startsWith(lineEnd, end)) end += lineEnd.length;
  }
  editor.drop({ start, end });
  editor.statementsAdded--;
  // Its semicolon may have been all that kept its neighbours apart.
  const next = editor.tokenAt(codeEnd(statement, editor));
  if (continuesStatement(text[next]) && isOpenBefore(statement, editor)) editor.suffix(next, ';');
}

/** Whether a line that starts so is read as the rest of an open statement above it. */
export function continuesStatement(char = ' '): boolean {
  return '([`+-/*<'.includes(char);
}

function isOpenBefore(statement: Node, editor: Editor): boolean {
  let previous: Node | undefined;
  traverseFast(editor.ast.program, (node) => {
    const statements = statementsOf(node);
    previous ??= statements[statements.indexOf(statement) - 1];
  });
  return previous !== undefined && !isClosed(previous, editor);
}

/** Removes one of several items, with its comma. */
export function removeItem(item: Node, items: Node[], editor: Editor): void {
  const index = items.indexOf(item);
  const next = items[index + 1];
  if (next) editor.drop({ start: item.start!, end: next.start! });
  else editor.drop({ start: items[index - 1]!.end!, end: item.end! });
}
