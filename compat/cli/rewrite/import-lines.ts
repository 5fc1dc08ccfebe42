import type { Node } from '@babel/types';
import { isMember, keyOf, stringOf } from '../analysis/syntax/nodes';
import type { Editor } from './editor';
import { codeEnd, continuesStatement } from './removal';

/** A comment that only counts above all code. */
const PRAGMA = /^\/ <reference|@(flow|ts-(no)?check|jsx)|^\s*(eslint(-disable|-env)?|global)\s/;

/**
 * Adds statements, each on a line of its own, after the imports that the file starts with, or after
 * the last of those that `prefers` picks.
 */
export function addImportLines(
  editor: Editor,
  statements: string[],
  prefers: (statement: Node) => boolean = () => true,
): void {
  const { text, lineEnd } = editor;
  const { program } = editor.ast;
  editor.statementsAdded += statements.length;
  const linesAt = (offset: number): string => {
    const lines = statements.join(lineEnd);
    const isOpen = !lines.endsWith(';') && continuesStatement(text[editor.tokenAt(offset)]);
    return isOpen ? `${lines};` : lines;
  };
  const imports = leadingImports(editor);
  const named = imports.filter(({ type }) => type !== 'ExpressionStatement');
  const lastImport = named.filter(prefers).at(-1) ?? named.at(-1) ?? imports.at(-1);
  const last = lastImport ?? program.directives.at(-1) ?? program.interpreter;
  if (!last) {
    const start = aboveComments(program.body[0]!, editor);
    return editor.suffix(start, linesAt(start) + lineEnd + lineEnd);
  }

  const end = codeEnd(last, editor);
  const rest = /^[ \t]*(\/\/.*|\/\*.*?\*\/[ \t]*)?(?=[\r\n]|$)/.exec(text.slice(end));
  const gap = lastImport ? lineEnd : lineEnd + lineEnd;
  editor.suffix(end + (rest?.[0].length ?? 0), gap + linesAt(end) + (rest ? '' : lineEnd));
}

export function leadingImports({ ast }: Editor): Node[] {
  const { body } = ast.program;
  const end = body.findIndex((statement) => !isImport(statement));
  return end === -1 ? body : body.slice(0, end);
}

/** Some files start with `module.exports = Hoisted`, and import below that. */
function isImport(statement: Node): boolean {
  if (statement.type === 'ExpressionStatement')
    return requiredBy(statement.expression) !== undefined || exportsName(statement.expression);
  if (statement.type !== 'VariableDeclaration')
    return /Import(Equals)?Declaration$/.test(statement.type);
  return statement.declarations.every(({ init }) => requiredBy(init) !== undefined);
}

function exportsName(node: Node): boolean {
  return (
    node.type === 'AssignmentExpression' &&
    keyOf(node.left) === 'exports' &&
    node.right.type === 'Identifier'
  );
}

/** Whether a statement imports a package, and none of the project's files. */
export function importsPackage(statement: Node): boolean {
  const isPackage = (name = '.'): boolean => !/^[./]/.test(name);
  if (statement.type === 'ImportDeclaration') return isPackage(statement.source.value);
  return (
    statement.type === 'VariableDeclaration' &&
    statement.declarations.every(({ init }) => isPackage(requiredBy(init)))
  );
}

/** What `require('name')`, `require('name').part` or `require('name')('text')` loads. */
export function requiredBy(node: Node | null | undefined): string | undefined {
  if (node && isMember(node)) return requiredBy(node.object);
  if (node?.type !== 'CallExpression') return undefined;
  const { callee, arguments: args } = node;
  if (callee.type === 'Identifier' && callee.name === 'require') return stringOf(args[0]);
  return args.every((arg) => stringOf(arg) !== undefined) ? requiredBy(callee) : undefined;
}

/** Where a statement goes that is to precede this one: above its comment, but below a licence. */
export function aboveComments(statement: Node, { ast, text }: Editor): number {
  let start = statement.start!;
  const above = ast.comments!.filter((comment) => comment.end! <= start);
  for (const comment of above.reverse()) {
    if (/(\r\n|\r(?!\n)|\n)\s*[\r\n]/.test(text.slice(comment.end, start))) break;
    const isOnItsOwn = /(^|[\r\n]|\*\/)[ \t]*$/.test(text.slice(0, comment.start!).slice(-200));
    if (!isOnItsOwn || text.slice(comment.end, start).trim()) break;
    if (PRAGMA.test(comment.value)) break;
    start = comment.start!;
  }
  return start;
}
