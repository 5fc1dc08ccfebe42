import { isFunction, isLiteral, traverseFast, type Node, type YieldExpression } from '@babel/types';
import type { Operand } from '../flow/wait';
import type { Env } from './env';
import { expectFilling } from './filling';
import { bare, childrenOf, isMember, isPath, keyOf } from './nodes';
import { expectOperand } from './operands';
import type { Binding } from './scope';

/**
 * Describes each yield that its statement starts with, ahead of the statements above it. What those
 * put in a variable for that yield alone then counts as yielded at once.
 */
export function expectLeadingYields(statements: Node[], env: Env): void {
  statements.forEach((statement, index) => {
    const argument = leadingYield(statement)?.argument;
    if (!argument) return;
    const node = bare(argument);
    const operand = expectOperand(node, env);
    const above = statements.slice(0, index);
    if (operand.shape !== 'array' && operand.shape !== 'object') {
      if (!expectHeld([node], [operand], above, env)) expectFilled(node, operand, above, env);
      return;
    }
    const items = childrenOf(node).map((item) =>
      bare(item.type === 'ObjectProperty' ? item.value : item),
    );
    if (expectHeld(items, operand.parts, above, env)) return;
    operand.leadsStatement = true;
    items.forEach((item, at) => (operand.parts[at]!.inputs = inputsOf(item, env)));
  });
}

export function leadingYield(node: Node | null | undefined): YieldExpression | undefined {
  switch (node?.type) {
    case 'YieldExpression':
      return node.extra?.parenthesized ? undefined : node;
    case 'ExpressionStatement':
      return leadingYield(node.expression);
    case 'ReturnStatement':
      return leadingYield(node.argument);
    case 'VariableDeclaration':
      return leadingYield(node.declarations[0]!.init);
    case 'AssignmentExpression':
      return node.operator === '=' && isSafeTarget(node.left)
        ? leadingYield(node.right)
        : undefined;
    default:
      return undefined;
  }
}

/** `a`, `a.b` or `this.state.b`, which cannot throw before the value is there. */
function isSafeTarget(node: Node): boolean {
  if (!isPath(node)) return false;
  if (!isMember(node) || !isMember(node.object)) return true;
  return node.object.object.type === 'ThisExpression';
}

/** For `const a = …; const b = …; yield [a, b]`, where the variables come first and in order. */
function expectHeld(items: Node[], operands: Operand[], above: Node[], env: Env): boolean {
  const from = above.map(({ type }) => type === 'VariableDeclaration').lastIndexOf(false) + 1;
  const declarators = above.slice(from).flatMap(childrenOf);
  const first = declarators.findIndex((each) => valueGiven(each, items[0]));
  const values = declarators.slice(first).map((each, at) => valueGiven(each, items[at]));
  if (first === -1 || !values.every((value, at) => value && mentionsOf(items[at]!, env) === 2))
    return false;
  values.forEach((value, at) =>
    hold(operands[at]!, (parent) => expectOperand(value!, env, parent)),
  );
  return true;
}

/** For `const jobs = []`, statements that only push onto it, and `yield jobs`. */
function expectFilled(variable: Node, operand: Operand, above: Node[], env: Env): void {
  if (variable.type !== 'Identifier') return;
  const at = above.findIndex(
    (each) =>
      each.type === 'VariableDeclaration' &&
      each.declarations.some((one) => valueGiven(one, variable)),
  );
  if (at === -1) return;
  const pushes = mentionsOf(variable, env) - 2;
  const filling = expectFilling(variable.name, above.slice(at), pushes, env);
  if (filling) hold(operand, (parent) => Object.assign(filling, { parent }));
}

function hold(operand: Operand, valueIn: (parent: Operand) => Operand): void {
  operand.shape = 'choice';
  operand.isHeld = true;
  operand.reads = [];
  operand.parts = [valueIn(operand)];
}

function valueGiven(declarator: Node, variable: Node | undefined): Node | undefined {
  if (declarator.type !== 'VariableDeclarator' || variable?.type !== 'Identifier') return undefined;
  const { id, init } = declarator;
  const isPlain = id.type === 'Identifier' && id.name === variable.name && !id.typeAnnotation;
  return isPlain ? (init ?? undefined) : undefined;
}

/** How often the generator has this name, other than as a property or to read its length. */
function mentionsOf(variable: Node, { frame }: Env): number {
  const isIt = (node: Node): boolean =>
    node.type === 'Identifier' && variable.type === 'Identifier' && node.name === variable.name;
  let count = 0;
  traverseFast(frame.body!, (node) => {
    if (isIt(node)) count++;
    if (isMember(node) && isIt(node.object) && keyOf(node) === 'length') count--;
    if (node.type === 'AssignmentExpression' && isMember(node.left) && isIt(node.left.object))
      count++;
    if (isMember(node) && !node.computed && isIt(node.property)) count--;
    if (node.type === 'ObjectProperty' && !node.computed && isIt(node.key)) count--;
  });
  return count;
}

/** The variables that an item takes, if it has nothing else but literals and one callee. */
function inputsOf(item: Node, { scope }: Env): Binding[] | undefined {
  const isCall = item.type === 'CallExpression' && isPath(item.callee);
  const callee = isCall ? rootOf(item.callee) : undefined;
  const isVariable = callee?.type === 'Identifier' && scope.find(callee.name);
  const inputs = [...(isVariable ? [callee] : []), ...(isCall ? item.arguments : [item])]
    .filter((node) => node.type !== 'ThisExpression' && !isFunction(node))
    .filter((node) => !isLiteral(node) || node.type === 'TemplateLiteral')
    .map((node) => (node.type === 'Identifier' ? scope.find(node.name) : undefined));
  return inputs.includes(undefined) ? undefined : (inputs as Binding[]);
}

function rootOf(path: Node): Node {
  return isMember(path) ? rootOf(path.object) : path;
}
