import { isFunction, type Function as FunctionNode, type Node } from '@babel/types';
import { readsOwn, variablesIn } from './context-name';
import { spanOf, type Editor } from './editor';
import { statementsOf, takesArrow, type Position } from './expressions';
import { rewriteHead } from './functions';
import { aboveComments } from './import-lines';
import { continuesStatement } from './removal';
import { styleOf } from './style';

// A handler that reads nothing of its context and never calls `next` may lose both parameters to a
// minifier. On koa-router 5 it could then stop no request, unless it is an arrow.

/** Whether a function that has a name, or is an object's method, can be written as an arrow. */
export function canBeNamedArrow(position: Position<FunctionNode>, editor: Editor): boolean {
  const { node: fn, ancestors } = position;
  if (fn.typeParameters || readsOwn(fn, 'arguments')) return false;
  if (fn.type === 'ObjectMethod') return !fn.computed && !/\bsuper\b/.test(editor.original(fn));
  const name = 'id' in fn ? fn.id?.name : undefined;
  if (fn.type === 'FunctionExpression')
    return takesArrow(position) && !variablesIn(fn.body).some((each) => each.name === name);
  if (fn.type !== 'FunctionDeclaration') return false;
  const block = ancestors.at(-1)!;
  const isInBody = block.type === 'Program' || isFunctionBody(block, ancestors.at(-2));
  return (
    (isInBody || block.type === 'ExportNamedDeclaration') &&
    variablesIn(editor.ast.program).filter((each) => each.name === name && each.isBound).length ===
      1
  );
}

/** Rewrites its head. A declaration becomes a constant, above all that may use it. */
export function writeNamedArrow(
  { node: fn, ancestors }: Position<FunctionNode>,
  editor: Editor,
): void {
  rewriteHead(fn, true, editor);
  if (fn.type === 'ObjectMethod') editor.prefix(fn.start!, `${editor.original(fn.key)}: `);
  if (fn.type !== 'FunctionDeclaration') return;

  const { text, lineEnd } = editor;
  const isExported = ancestors.at(-1)!.type === 'ExportNamedDeclaration';
  const statement = isExported ? ancestors.at(-1)! : fn;
  const statements = statementsOf(ancestors.at(isExported ? -2 : -1));
  const first = firstUser(fn.id!.name, statements);
  const moves = first !== undefined && first.start! < statement.start!;
  const follower = editor.tokenAt(moves ? first.start! : statement.end!);
  const isOpen =
    /^[ \t]*[\r\n]/.test(text.slice(statement.end!)) && !continuesStatement(text[follower]);
  editor.wrap(spanOf(fn), `const ${fn.id!.name} = `, isOpen ? styleOf(editor).semicolon : ';');
  if (!moves) return;

  const start = aboveComments(statement, editor);
  const target = statements[0] === first ? first.start! : aboveComments(first, editor);
  const indent = /[ \t]*$/.exec(text.slice(0, target))![0];
  const moved = text.slice(start, statement.start!) + editor.current(statement);
  editor.suffix(target, moved + lineEnd + lineEnd + indent);
  const next = editor.tokenAt(statement.end!);
  if (continuesStatement(text[next])) editor.suffix(next, ';');
  const [rest] = /^([ \t]*\/\/.*)?/.exec(text.slice(statement.end!))!;
  editor.remove({
    start: rest ? start : text.slice(0, start).trimEnd().length,
    end: statement.end!,
  });
}

function isFunctionBody(block: Node, parent: Node | undefined): boolean {
  return isFunction(parent) && parent.body === block;
}

/** The first statement that can reach this name, also through a hoisted function. */
function firstUser(name: string, statements: Node[]): Node | undefined {
  const hoisted = statements
    .map((node) => (node.type === 'ExportNamedDeclaration' && node.declaration) || node)
    .filter((node) => node.type === 'FunctionDeclaration');
  const names = new Set([name]);
  const mentions = (node: Node, wanted: string): boolean =>
    variablesIn(node).some((each) => each.name === wanted);
  for (const wanted of names)
    for (const fn of hoisted) if (mentions(fn, wanted)) names.add(fn.id!.name);
  return statements.find(
    (node) =>
      !hoisted.some(({ end }) => end === node.end) &&
      [...names].some((each) => mentions(node, each)),
  );
}
