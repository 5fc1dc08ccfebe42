import type { Node, YieldExpression } from '@babel/types';
import { bare, childrenOf, keyOf } from '../analysis/syntax/nodes';
import { variablesIn } from './context-name';
import { spanOf, type Editor } from './editor';
import { statementsOf, type Position } from './expressions';
import { aboveComments } from './import-lines';
import { styleOf } from './style';

/**
 * Gives some items of `yield [a(), b()]` a variable above the statement. co started a generator
 * only after all the items had been evaluated, and this keeps that order for an async function.
 */
export function evaluateEarly(
  { node, ancestors }: Position<YieldExpression>,
  indexes: number[],
  declared: Set<string>,
  editor: Editor,
): void {
  const group = bare(node.argument!);
  const items = (
    group.type === 'ObjectExpression' ? group.properties : childrenOf(group)
  ) as Node[];
  const block = ancestors.filter(({ type }) => type === 'BlockStatement').at(-1)!;
  const statement = ancestors[ancestors.indexOf(block) + 1]!;
  const model = [statement, ...statementsOf(block)].find(
    ({ type }) => type === 'VariableDeclaration',
  );
  const keyword = model && editor.original(model).startsWith('var') ? 'var' : 'const';
  const start = aboveComments(statement, editor);
  const end = editor.breakAt(start, styleOf(editor).semicolon);
  const taken = new Set(variablesIn(editor.ast.program).map(({ name }) => name));

  for (const index of indexes) {
    const item = items[index]!;
    const value = item.type === 'ObjectProperty' ? item.value : item;
    const wanted = nameFor(item);
    let name = wanted;
    for (let count = 2; taken.has(name) || declared.has(name); count++) name = wanted + count;
    declared.add(name);
    editor.suffix(start, `${keyword} ${name} = ${editor.current(value)}${end}`);
    editor.replace(spanOf(value), name);
    editor.statementsAdded++;
  }
}

/** `pendingCount`, for `count: …` or `db.count()`. */
function nameFor(item: Node): string {
  const call = bare(item);
  const named = call.type === 'CallExpression' ? bare(call.callee) : call;
  const name = named.type === 'Identifier' ? named.name : keyOf(named);
  return name && /^\w+$/.test(name)
    ? `pending${name[0]!.toUpperCase()}${name.slice(1)}`
    : 'pending';
}
