import {
  isFunction,
  type Function as FunctionNode,
  type Node,
  type YieldExpression,
} from '@babel/types';
import { readsOwn } from './context-name';
import { isParenthesized, spanOf, type Editor } from './editor';
import { guardFor, takesAnyExpression, type Position } from './expressions';

// What it takes for TypeScript that compiled under `strict` to go on compiling.

const LOOSE = /^:?\s*(any|unknown|void)$/;

/** Whether a new parameter would have no type. Its neighbours show if the place gives them theirs. */
export function needsType(
  { node: fn, ancestors }: Position<FunctionNode>,
  editor: Editor,
): boolean {
  const params = fn.params as Node[];
  const hasUntyped = params.some((param) => !('typeAnnotation' in param && param.typeAnnotation));
  const isArgument = ancestors.at(-1)!.type === 'CallExpression';
  return editor.isTyped && !(isArgument && (hasUntyped || readsOwn(fn, 'this')));
}

/** `yield` gives `any`, where `await` gives the true type, which the code around may not fit. */
export function keepUntyped(position: Position<YieldExpression>, editor: Editor): void {
  const { node, ancestors } = position;
  const type = editor.isTyped && !node.delegate && typeWanted(node, ancestors, editor);
  if (!type) return;
  const isBare = isParenthesized(node) || takesAnyExpression(position);
  if (isBare) editor.wrap(spanOf(node), '(', `) as ${type}`);
  else editor.wrap(spanOf(node), `${guardFor(position, editor)}((`, `) as ${type})`);
}

/** Nothing where any type will do. */
function typeWanted(node: Node, ancestors: Node[], editor: Editor): string | undefined {
  const parent = ancestors.at(-1)!;
  const wanted = (type: Node | null | undefined): string | undefined => {
    const text = type ? editor.original(type).replace(/^:\s*/, '') : 'any';
    return type && LOOSE.test(text) ? undefined : text;
  };
  switch (parent.type) {
    case 'ExpressionStatement':
    case 'TSAsExpression':
    case 'TSTypeAssertion':
      return undefined;
    case 'VariableDeclarator':
      return wanted('typeAnnotation' in parent.id ? parent.id.typeAnnotation : undefined);
    case 'AssignmentExpression':
      return parent.right === node && /\.body$/.test(editor.original(parent.left))
        ? undefined
        : 'any';
    case 'ReturnStatement': {
      const { returnType } = ancestors.filter((each) => isFunction(each)).at(-1) as FunctionNode;
      const type =
        returnType && 'typeAnnotation' in returnType ? returnType.typeAnnotation : undefined;
      if (!type) return 'any';
      const result = 'typeParameters' in type ? type.typeParameters?.params[1] : undefined;
      return result ? wanted(result) : undefined;
    }
    default:
      return 'any';
  }
}
