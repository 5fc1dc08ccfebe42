import { isLiteral, type Node } from '@babel/types';
import type { Cell } from '../flow/cell';
import type { Value } from '../flow/value';
import { RoutePath } from '../wiring';
import { placeOf, type Env } from './env';
import { isMember, keyOf, stringOf } from './nodes';

/** Syntax that some router refuses. A `?` before a name is more likely the query of a URL. */
const PATTERN = /^(?=[/*(:]|x\/)[^\s]*?([*+!([{]|\?(?![\w&=]))/;

/** What a string, a template or an operation gives: `value`, and the route's path that it may be. */
export function withRoutePath(value: Value, node: Node, env: Env): Cell {
  const { flow } = env;
  const path = routePathOf(node, env);
  return path ? flow.cell(flow.of(value), flow.of(path)) : flow.of(value);
}

/**
 * Following every string would cost more than it tells, so a path is kept only if it is a pattern
 * or is written where a route has its path.
 */
function routePathOf(node: Node, env: Env): RoutePath | undefined {
  const [outer, parent] = [-3, -2].map((index) => env.file.ancestors.at(index));
  if (parent?.type === 'BinaryExpression') return undefined;
  const text = textWithGaps(node);
  const holder = parent?.type === 'ArrayExpression' ? outer : parent;
  const isPath = PATTERN.test(text) || (/^x?\//.test(text) && takesPath(holder, env));
  return isPath ? new RoutePath(text, placeOf(node, env), stringOf(node) === text) : undefined;
}

function takesPath(node: Node | undefined, { file }: Env): boolean {
  if (node?.type === 'ObjectExpression') return node.properties.some(isPrefix);
  if (node?.type !== 'CallExpression' || !isMember(node.callee)) return false;
  if (/^(prefix|redirect)$/.test(keyOf(node.callee) ?? '')) return true;
  if (node.arguments.length < 2) return false;
  const last = node.arguments.at(-1)!;
  const isData = isLiteral(last) || last.type === 'ObjectExpression';
  return !isData && file.operands.get(node) === undefined;
}

function isPrefix(property: Node): boolean {
  return keyOf(property) === 'prefix';
}

function textWithGaps(node: Node): string {
  if (node.type === 'TemplateLiteral')
    return node.quasis.map(({ value }) => value.cooked).join('x');
  if (node.type !== 'BinaryExpression' || node.operator !== '+') return stringOf(node) ?? 'x';
  return textWithGaps(node.left) + textWithGaps(node.right);
}
