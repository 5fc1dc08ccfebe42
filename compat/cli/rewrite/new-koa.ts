import type { CallExpression, Node } from '@babel/types';
import { isPath } from '../analysis/syntax/nodes';
import { variablesIn } from './context-name';
import { isParenthesized, spanOf, type Editor } from './editor';
import { statementsOf, type Position } from './expressions';
import { aboveComments, requiredBy } from './import-lines';
import { continuesStatement } from './removal';
import { styleOf } from './style';

const CLASS_NAME = 'Koa';

/** Writes `new Koa()` for `koa()` and for `require('koa')()`. */
export class Constructions {
  /** The variables that are now called with `new`. */
  readonly classes = new Set<string>();
  /** The blocks that have been given an import of the class. */
  private readonly blocks = new Set<Node>();

  constructor(private readonly editor: Editor) {}

  addNew({ node, ancestors }: Position<CallExpression>): void {
    const { editor } = this;
    const { callee } = node;
    if (callee.type === 'Identifier') this.classes.add(callee.name);
    else if (!isParenthesized(callee) && !isPath(callee)) {
      if (requiredBy(callee) && isFree(editor)) this.importClass(callee, ancestors);
      else editor.wrap(spanOf(callee), '(', ')');
    }
    editor.prefix(node.start!, 'new ');
  }

  private importClass(callee: Node, ancestors: Node[]): void {
    const { editor, blocks } = this;
    const source = editor.original(callee);
    editor.replace(spanOf(callee), CLASS_NAME);
    const block = ancestors.filter(({ type }) => /^(Program|BlockStatement)$/.test(type)).at(-1)!;
    if (blocks.has(block)) return;
    blocks.add(block);

    const statements = statementsOf(block);
    const statement = ancestors[ancestors.indexOf(block) + 1]!;
    const model = [statement, ...statements].find(({ type }) => type === 'VariableDeclaration');
    const keyword = model && editor.original(model).startsWith('var') ? 'var' : 'const';
    // A comment at the very top is more likely about the file than about its first line.
    const isTop = block.type === 'Program' && statements[0] === statement;
    const start = isTop ? statement.start! : aboveComments(statement, editor);
    const semicolon = continuesStatement(editor.text[statement.start!])
      ? ';'
      : styleOf(editor).semicolon;
    const end = editor.breakAt(start, semicolon);
    editor.suffix(start, `${keyword} ${CLASS_NAME} = ${source}${end}`);
    editor.statementsAdded++;
  }
}

/** Linters want a capital after `new`. The import is renamed if it is used for nothing else. */
export function capitalise(name: string, editor: Editor): void {
  if (name !== CLASS_NAME.toLowerCase() || editor.isTyped || !isFree(editor)) return;
  const mentions = variablesIn(editor.ast.program).filter((each) => each.name === name);
  const [binding, ...others] = mentions.filter(({ isBound }) => isBound);
  const isImport =
    binding?.parent.type === 'ImportDefaultSpecifier' ||
    (binding?.parent.type === 'VariableDeclarator' && requiredBy(binding.parent.init));
  const isExported = new RegExp(`\\bexport\\s+\\w+\\s+${name}\\b`).test(editor.text);
  const isOnlyClass = mentions.every(
    ({ isBound, parent }) => isBound || parent.type === 'NewExpression',
  );
  if (!isImport || others.length > 0 || isExported || !isOnlyClass) return;
  for (const { node } of mentions) editor.replace(spanOf(node), CLASS_NAME);
}

function isFree({ ast }: Editor): boolean {
  return !variablesIn(ast.program).some(({ name }) => name === CLASS_NAME);
}
