import {
  isFunction,
  isLiteral,
  getBindingIdentifiers,
  traverseFast,
  type CallExpression,
  type Node,
} from '@babel/types';
import { remember } from '../../collections';
import type { Cell } from '../flow/cell';
import { plainOperand, type Operand } from '../flow/wait';
import { textOf, type Env } from './env';
import {
  bare,
  callsMethod,
  childrenOf,
  isMember,
  isPath,
  keyOf,
  nameOf,
  type Member,
} from './nodes';

/** Describes an expression that is about to be read, so that the calls in it know their place. */
export function expectOperand(expression: Node, env: Env, parent?: Operand): Operand {
  const node = bare(expression);
  const [shape, parts] = structureOf(node);
  const operand: Operand = { shape, cell: env.flow.cell(), parts: [], parent };
  env.file.operands.set(node, operand);
  operand.parts = parts.map((part) => expectOperand(part, env, operand));

  if (shape === 'plain') operand.reads = readsOfCall(node) ?? readsOf(node);
  else if (shape === 'map') {
    operand.parts = [{ shape: 'plain', cell: env.flow.cell(), parts: [], parent: operand }];
    describeMap(node as CallExpression, operand);
  } else if (node.type === 'ConditionalExpression') operand.reads = readsOf(node.test);
  else if (shape !== 'choice') operand.reads = [];
  if (parent && node.type === 'CallExpression') operand.argumentNames = argumentNames(node);
  if (parent && operand.reads && shape !== 'array' && shape !== 'object') {
    const read = node.type === 'ConditionalExpression' ? node.test : node;
    operand.holders = holdersIn(read).map((holder) => ({
      text: textOf(holder, env),
      cell: watch(holder, env),
    }));
  }
  return operand;
}

/** The list, and what its callback takes from outside, may change between one item and the next. */
function describeMap({ callee, arguments: [callback] }: CallExpression, map: Operand): void {
  const names = new Set([nameOf(bare((callee as Member).object))]);
  if (isFunction(callback) && !callback.generator) {
    const own = callback.params.flatMap((param) => Object.keys(getBindingIdentifiers(param)));
    const outer = (name?: string): string | undefined => (own.includes(name!) ? undefined : name);
    traverseFast(callback.body, (node) => {
      if (node.type !== 'CallExpression') return;
      map.parts[0]!.argumentNames ??= argumentNames(node).map(outer);
      for (const arg of node.arguments) {
        const reads = readsOf(arg) ?? [];
        const isOfItem = isPath(arg) && own.includes(reads[0]!);
        if (!isOfItem) for (const name of reads) names.add(outer(name));
      }
    });
  }
  map.rereads = [...names].filter((name) => name !== undefined);
}

function argumentNames(call: CallExpression): (string | undefined)[] {
  return call.arguments.slice(callsMethod(call, 'call') ? 1 : 0).map((arg) => nameOf(bare(arg)));
}

/** The cell that will have the values of an expression that is yet to be read. */
export function watch(node: Node, { file, flow }: Env): Cell {
  return remember(file.operands, node, () => plainOperand(flow.cell())).cell;
}

/** The expressions whose members are read as `node` is evaluated. */
export function holdersIn(root: Node): Node[] {
  const holders: Node[] = [];
  (function visit(node: Node): void {
    if (isFunction(node)) return;
    if (node.type === 'MemberExpression') holders.push(bare(node.object));
    childrenOf(node).forEach(visit);
  })(root);
  return holders;
}

/** The length of the longest chain of members that it reads from one of these variables. */
export function depthInto(expression: Node, names: string[]): number {
  const depthOf = (node: Node): number => {
    if (isMember(node)) return depthOf(bare(node.object)) + 1;
    return node.type === 'Identifier' && names.includes(node.name) ? 1 : -Infinity;
  };
  return Math.max(0, ...holdersIn(expression).map(depthOf));
}

function structureOf(node: Node): [Operand['shape'], parts: Node[]] {
  switch (node.type) {
    case 'ArrayExpression':
      if (node.elements.some((element) => !element || element.type === 'SpreadElement')) break;
      return ['array', node.elements as Node[]];
    case 'ObjectExpression': {
      const values = node.properties.flatMap((property) =>
        property.type === 'ObjectProperty' && !property.computed ? property.value : [],
      );
      if (values.length < node.properties.length) break;
      return ['object', values];
    }
    case 'ConditionalExpression':
      return ['choice', [node.consequent, node.alternate]];
    case 'LogicalExpression':
      return ['choice', [node.right]];
  }
  return [callsMethod(node, 'map') && node.arguments.length === 1 ? 'map' : 'plain', []];
}

/** What the callee and the arguments of a call read, unless they have effects. */
export function readsOfCall(node: Node): string[] | undefined {
  return node.type === 'CallExpression' ? readsOfAll([node.callee, ...node.arguments]) : undefined;
}

/** The variables and properties that an expression reads, unless it has effects. */
export function readsOf(expression: Node): string[] | undefined {
  const node = bare(expression);
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'TemplateLiteral') return readsOfAll(node.expressions);
  if (isLiteral(node) || isFunction(node) || node.type === 'ThisExpression') return [];
  if (isMember(node)) {
    const reads = readsOfAll(node.computed ? [node.object, node.property] : [node.object]);
    return reads && [...reads, keyOf(node) ?? ''];
  }
  if (node.type === 'UnaryExpression' && node.operator === 'delete') return undefined;
  if (node.type === 'ObjectProperty' && !node.computed) return readsOf(node.value);
  const isInert = /^(Array|Object|Binary|Logical|Conditional|Unary)Expression$/.test(node.type);
  return isInert ? readsOfAll(childrenOf(node)) : undefined;
}

function readsOfAll(nodes: Node[]): string[] | undefined {
  let all: string[] = [];
  for (const node of nodes) {
    const reads = readsOf(node);
    if (!reads) return undefined;
    all = all.concat(reads);
  }
  return all;
}
