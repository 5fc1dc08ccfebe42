import type { Node, ObjectExpression } from '@babel/types';
import { styleOf } from '../style';
import { Script } from '.';
import { isRepeatable } from './objects';

/** Whether there is `?.`, `??` or `??=`, and whether an object is spread. */
export interface Syntax {
  operators: boolean;
  spread: boolean;
}

export function syntaxOf({ tree }: Script): Syntax {
  return { operators: tree.nodes.some(isNewOperator), spread: tree.nodes.some(hasSpread) };
}

/** Says in the syntax of 2017 what a text says with any other than the `allowed` syntax. */
export function lower(path: string, text: string, allowed: Syntax): string {
  const isUnwanted = (node: Node): boolean =>
    (!allowed.operators && isNewOperator(node)) || (!allowed.spread && hasSpread(node));
  for (;;) {
    const script = new Script(path, text);
    // The last has none inside it.
    const node = script.tree.nodes.filter(isUnwanted).at(-1);
    if (!node) return text;
    if (hasSpread(node)) script.replace(node, assigned(node, script));
    else lowerOperator(node, script);
    text = script.editor.toString();
  }
}

function isNewOperator(node: Node): boolean {
  if (node.type === 'OptionalMemberExpression' || node.type === 'OptionalCallExpression')
    return node.optional;
  return 'operator' in node && (node.operator === '??' || node.operator === '??=');
}

function hasSpread(node: Node): node is ObjectExpression {
  return (
    node.type === 'ObjectExpression' && node.properties.some(({ type }) => type === 'SpreadElement')
  );
}

function lowerOperator(node: Node, script: Script): void {
  const { editor, tree } = script;
  const code = (part: Node): string =>
    part.extra?.parenthesized ? `(${editor.original(part)})` : editor.original(part);
  const put = (part: Node, text: string): void => {
    // Without semicolons, a statement that starts with a bracket would continue the one above.
    const holder = tree.ancestorsOf(part).find(({ type }) => type === 'ExpressionStatement');
    const isFirst = holder?.start === part.start && /^[([]/.test(text);
    const isInList = holder && /^(Program|BlockStatement)$/.test(tree.parentOf(holder)!.type);
    script.replace(part, isFirst && isInList && !styleOf(editor).semicolon ? `;${text}` : text);
  };
  const replace = (part: Node, text: string): void => {
    const isLoose = /^(VariableDeclarator|ObjectProperty|\w+Statement|SpreadElement)$/;
    const isFree = part.extra?.parenthesized || isLoose.test(tree.parentOf(part)!.type);
    put(part, isFree ? text : `(${text})`);
  };

  if (node.type === 'AssignmentExpression') {
    const left = code(node.left);
    return replace(node, `${left} = ${left} != null ? ${left} : ${code(node.right)}`);
  }
  if (node.type === 'LogicalExpression') {
    const [left, right] = [code(node.left), code(node.right)];
    if (isRepeatable(node.left)) return replace(node, `${left} != null ? ${left} : ${right}`);
    const name = script.freeName('value');
    return put(node, `[${left}].map((${name}) => ${name} != null ? ${name} : ${right})[0]`);
  }
  if (node.type !== 'OptionalMemberExpression' && node.type !== 'OptionalCallExpression') return;

  // The links up to the next `?.` are skipped with this one.
  let chain: Node = node;
  while (continues(tree.parentOf(chain)!, chain)) chain = tree.parentOf(chain)!;
  const base = node.type === 'OptionalCallExpression' ? node.callee : node.object;
  const isDot = node.type === 'OptionalMemberExpression' && !node.computed;
  const rest = (isDot ? '.' : '') + editor.text.slice(editor.find('?', base.end!) + 2, chain.end!);
  const [first, name] = [code(base), script.freeName('value')];
  const isCheap = isRepeatable(base) || /^\([\w.]+ \|\| \{\}\)\.\w+$/.test(first);
  const [statement, block] = tree.ancestorsOf(chain);
  const isStatement =
    statement!.type === 'ExpressionStatement' &&
    block!.type === 'BlockStatement' &&
    !chain.extra?.parenthesized;
  if (chain === node && isDot) put(node, `(${first} || {})${rest}`);
  else if (isCheap && isStatement) script.replace(chain, `if (${first} != null) ${first}${rest}`);
  else if (isCheap) replace(chain, `${first} == null ? undefined : ${first}${rest}`);
  else put(chain, `[${first}].map((${name}) => ${name} == null ? undefined : ${name}${rest})[0]`);
}

function continues(parent: Node, link: Node): boolean {
  if (parent.type === 'OptionalMemberExpression') return parent.object === link && !parent.optional;
  return parent.type === 'OptionalCallExpression' && parent.callee === link && !parent.optional;
}

function assigned(node: ObjectExpression, { editor }: Script): string {
  const { properties } = node;
  const open = editor.text.slice(node.start!, properties[0]!.start!);
  const close = /\s*\}$/.exec(editor.original(node))![0];
  const parts = properties[0]!.type === 'SpreadElement' ? ['{}'] : [];
  let first: Node | undefined;
  for (const [index, property] of properties.entries()) {
    if (property.type === 'SpreadElement') {
      parts.push(editor.original(property).slice('...'.length));
      continue;
    }
    first ??= property;
    if (properties[index + 1] && properties[index + 1]!.type !== 'SpreadElement') continue;
    parts.push(open + editor.text.slice(first.start!, property.end!) + close);
    first = undefined;
  }
  return `Object.assign(${parts.join(', ')})`;
}
