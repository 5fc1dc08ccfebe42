import { VISITOR_KEYS, type Node } from '@babel/types';
import type { Key } from '../flow/value';

/** Types hold no code. */
const TYPE_KEYS =
  /^(typeAnnotation|returnType|typeParameters|typeArguments|superType\w+|implements)$/;
const CODE_KEYS = new Map(
  Object.entries(VISITOR_KEYS).map(([type, keys]) => [
    type,
    keys.filter((key) => !TYPE_KEYS.test(key)),
  ]),
);

export function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  for (const key of CODE_KEYS.get(node.type) ?? []) {
    const value = (node as unknown as Record<string, Node | (Node | null)[] | null>)[key];
    if (!Array.isArray(value)) {
      if (value) children.push(value);
    } else for (const child of value) if (child) children.push(child);
  }
  return children;
}

/** A node, a comment or a span. */
type Located = Pick<Node, 'start' | 'end'>;

export function isInside(inner: Located, outer: Located): boolean {
  return inner.start! >= outer.start! && inner.end! <= outer.end!;
}

/** The expression inside any casts. */
export function bare(node: Node): Node {
  switch (node.type) {
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
    case 'TSTypeAssertion':
    case 'TSInstantiationExpression':
    case 'TypeCastExpression':
      return bare(node.expression);
    default:
      return node;
  }
}

export function stringOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'StringLiteral') return node.value;
  if (node?.type !== 'TemplateLiteral' || node.expressions.length > 0) return undefined;
  return node.quasis[0]!.value.cooked ?? undefined;
}

/** The name of a member, property or method. */
export function keyOf(node: Node): Key {
  const key = 'property' in node ? node.property : 'key' in node ? node.key : undefined;
  if (key?.type === 'PrivateName') return `#${key.id.name}`;
  if (key?.type === 'NumericLiteral') return String(key.value);
  if (key?.type === 'Identifier' && !('computed' in node && node.computed)) return key.name;
  if (key && isMember(key) && key.object.type === 'Identifier' && key.object.name === 'Symbol') {
    return `Symbol.${keyOf(key)}`;
  }
  return stringOf(key);
}

export type Member = Extract<Node, { type: 'MemberExpression' | 'OptionalMemberExpression' }>;
export type Invocation = Extract<
  Node,
  { type: 'CallExpression' | 'OptionalCallExpression' | 'NewExpression' }
>;

export function isMember(node: Node): node is Member {
  return node.type === 'MemberExpression' || node.type === 'OptionalMemberExpression';
}

/** Whether `node` is a call of a method with this name. */
export function callsMethod(
  node: Node,
  name: string,
): node is Extract<Node, { type: 'CallExpression' }> & { callee: Member } {
  return node.type === 'CallExpression' && isMember(node.callee) && keyOf(node.callee) === name;
}

/** Whether it is `this`, a variable or a chain of properties, which can be dropped or repeated. */
export function isPath(node: Node | undefined): boolean {
  if (node?.type === 'MemberExpression') return !node.computed && isPath(node.object);
  return node?.type === 'Identifier' || node?.type === 'ThisExpression';
}

/** The name of a variable, or the last in a chain of properties. */
export function nameOf(node: Node): string | undefined {
  return node.type === 'Identifier' ? node.name : isMember(node) ? keyOf(node) : undefined;
}

/** The branches of `a ? b : c`, however deep, or else the expression itself. */
export function outcomesOf(expression: Node): Node[] {
  const node = bare(expression);
  if (node.type !== 'ConditionalExpression') return [node];
  return [...outcomesOf(node.consequent), ...outcomesOf(node.alternate)];
}
