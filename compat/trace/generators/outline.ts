import type { ParserPlugin } from '@babel/parser';
import type { Function as FunctionNode, Node, YieldExpression } from '@babel/types';

/** What becomes of a call's result. `yieldAt` is an index of `Outline.yields`. */
export type CallRole =
  { is: 'returned' | 'awaited' } | { is: 'yielded' | 'delegated' | 'parallel'; yieldAt: number };

/** What a trace needs to know of a file's text, in the order of that text. */
export interface Outline {
  generators: { node: FunctionNode; canTakePattern: boolean }[];
  yields: YieldExpression[];
  /** By the `line:column` that V8 gives for the call. Other calls keep their result. */
  calls: Map<string, CallRole>;
}

/** The function around a node, and whether its code is strict. */
interface Around {
  generator?: Outline['generators'][number];
  isStrict: boolean;
}

/** Throws for text that does not parse. */
export function outlineOf(text: string, plugins: ParserPlugin[] = []): Outline {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- most processes never need it
  const { parse } = require('@babel/parser') as typeof import('@babel/parser');
  const { program } = parse(text, {
    sourceType: 'unambiguous',
    allowReturnOutsideFunction: true,
    attachComment: false,
    plugins,
  });
  const outline: Outline = { generators: [], yields: [], calls: new Map() };
  visit(program, { isStrict: false }, outline);
  return outline;
}

function visit(node: Node, around: Around, outline: Outline): void {
  if (isStrict(node) || /^Class(Declaration|Expression)$/.test(node.type)) {
    around = { ...around, isStrict: true };
  }
  if ('generator' in node && 'body' in node && node.type !== 'ArrowFunctionExpression') {
    const isPlain = node.generator && !node.async;
    // A function with a pattern among its parameters may not say 'use strict'.
    const generator = isPlain ? { node, canTakePattern: !isStrict(node.body) } : undefined;
    if (generator) outline.generators.push(generator);
    around = { ...around, generator };
  }

  const { generator } = around;
  if (node.type === 'YieldExpression' && node.argument && generator) {
    const yieldAt = outline.yields.push(node) - 1;
    noteCalls(node.argument, { is: node.delegate ? 'delegated' : 'yielded', yieldAt }, outline);
  } else if (node.type === 'ReturnStatement' && !generator) {
    noteCalls(node.argument, { is: 'returned' }, outline);
  } else if (node.type === 'ArrowFunctionExpression') {
    noteCalls(node.body, { is: 'returned' }, outline);
  } else if (node.type === 'CallExpression' && nameOf(node.callee) === 'toPromise') {
    noteCalls(node.arguments[0], { is: 'awaited' }, outline);
  } else if (node.type === 'Identifier' && node.name === 'arguments' && generator) {
    // Nor does its `arguments` follow its parameters, as in other sloppy code.
    generator.canTakePattern &&= around.isStrict;
  }

  for (const child of Object.values(node).flat()) {
    if (typeof (child as Node | null)?.type === 'string') visit(child as Node, around, outline);
  }
}

function noteCalls(node: Node | null | undefined, role: CallRole, outline: Outline): void {
  const note = (parts: (Node | null)[], as = role): void =>
    parts.forEach((part) => noteCalls(part, as, outline));
  const inGroup = role.is === 'yielded' ? { ...role, is: 'parallel' as const } : role;
  const mayGroup = inGroup.is === 'parallel';

  switch (node?.type) {
    case 'ConditionalExpression':
      return note([node.consequent, node.alternate]);
    case 'LogicalExpression':
      return note([node.right]);
    case 'SequenceExpression':
      return note(node.expressions.slice(-1));
    case 'ArrayExpression':
      return note(mayGroup ? node.elements : [], inGroup);
    case 'ObjectExpression':
      return note(mayGroup ? node.properties : [], inGroup);
    case 'ObjectProperty':
      return note([node.value]);
    case 'CallExpression': {
      const { callee } = node;
      const isNamed = callee.type === 'MemberExpression' && !callee.computed;
      const name = isNamed ? callee.property : callee.type === 'Identifier' ? callee : undefined;
      const { line, column } = name?.loc!.start ?? callee.loc!.end;
      outline.calls.set(`${line}:${column}`, role);
    }
  }
}

function isStrict(node: Node): boolean {
  return 'directives' in node && node.directives.some(({ value }) => value.value === 'use strict');
}

function nameOf(node: Node): string {
  if (node.type === 'MemberExpression') return node.computed ? '' : nameOf(node.property);
  return node.type === 'Identifier' ? node.name : '';
}

/** What a tool that only adds counters, or compiles other syntax, leaves as it was. */
export function shapeOf({ generators, yields }: Outline): string {
  const method = ({ argument }: YieldExpression): string =>
    argument!.type === 'CallExpression' && argument!.callee.type === 'MemberExpression'
      ? nameOf(argument!.callee)
      : '';
  const yieldsIn = ({ start, end }: Node): string[] =>
    yields
      .filter((each) => start! < each.start! && each.start! < end!)
      .map((each) => `${each.delegate ? '*' : ''}${method(each)}`);
  return JSON.stringify(generators.map(({ node }) => [node.params.length, ...yieldsIn(node)]));
}
