import {
  getBindingIdentifiers,
  isFunction,
  isLiteral,
  traverseFast,
  type BlockStatement,
  type CallExpression,
  type Function as FunctionNode,
  type FunctionExpression,
  type Node,
} from '@babel/types';
import type { Span } from '../analysis/flow/value';
import { callsMethod } from '../analysis/syntax/nodes';
import { readsOwn, variablesIn } from './context-name';
import { isParenthesized, spanOf, type Editor } from './editor';
import { isClosed, statementsOf, type Position } from './expressions';

/** A function that does nothing but `return co(function* () {…})`, and can take that body. */
export interface WholeBody {
  outer: FunctionNode;
  inner: FunctionExpression;
  /** The `return`, or the call where that is an arrow's body. */
  replaced: Node;
}

export function wholeBodyAt(
  { node: call, ancestors }: Position<CallExpression>,
  editor: Editor,
): WholeBody | undefined {
  const parent = ancestors.at(-1)!;
  const replaced = parent.type === 'ReturnStatement' ? parent : call;
  const outer = ancestors.at(replaced === call ? -1 : -3);
  const given = runnerOf(call);
  if (!given || !isFunction(outer) || isParenthesized(call) || !canBeAsync(outer)) return undefined;

  // Outside strict mode, only a plain function can be called from outside the block that it is in.
  const isInBlock = outer.type === 'FunctionDeclaration' && !isHoistedBy(ancestors.slice(0, -3));
  const { inner, hasThis } = given;
  const statements = outer.body === call ? [call] : statementsOf(outer.body);
  const before = statements.slice(0, -1);
  const outside = [...outer.params, ...before].flatMap((node) =>
    Object.keys(getBindingIdentifiers(node)),
  );
  const bound = variablesIn(inner).filter(({ isBound, parent }) => isBound && declares(parent));
  const clashes = bound.some(({ name }) => outside.includes(name));
  const { body } = inner;
  const around =
    editor.text.slice(replaced.start!, body.start!) + editor.text.slice(body.end!, replaced.end!);
  const previous = before.at(-1);
  const [first] = body.body;
  // It may start with a parenthesis, now or once it is rewritten.
  const mayOpen =
    first?.type === 'ExpressionStatement' && /^[([`+/-]|\bfunction\b/.test(editor.original(first));
  const mayJoin = mayOpen && previous && !isClosed(previous, editor);
  const fits =
    statements.at(-1) === replaced &&
    before.every(cannotThrow) &&
    isBare(inner) &&
    (hasThis || !readsOwn(inner, 'this')) &&
    !isInBlock &&
    !clashes &&
    !mayJoin &&
    !/\/[/*]/.test(around);
  return fits ? { outer, inner, replaced } : undefined;
}

/** Whether the last of these nodes is a file, an export or the body of a function. */
function isHoistedBy(ancestors: Node[]): boolean {
  const { type } = ancestors.at(-1)!;
  return type === 'BlockStatement' ? isFunction(ancestors.at(-2)) : /^(Program|Export)/.test(type);
}

/** Whether nothing is lost with the head of this generator. */
function isBare(fn: FunctionExpression): boolean {
  const { generator, id, returnType, params, body } = fn;
  const hasHead = Boolean(id ?? returnType) || params.length + body.directives.length > 0;
  return Boolean(generator) && !hasHead && body.body.length > 0 && !readsOwn(fn, 'arguments');
}

/** Makes the outer function async, with the body of the inner one, which `rewrite` edits. */
export function takeBody(
  { outer, inner, replaced }: WholeBody,
  editor: Editor,
  rewrite: () => void,
): void {
  const { text } = editor;
  const block = inner.body;
  const isArrowBody = outer.body === replaced;
  const kept = isArrowBody ? spanOf(block) : inside(block, text);
  const head = text.slice(outer.start!, replaced.start!).trimEnd();
  const joinsArrow = isArrowBody && head.endsWith('=>');
  const start = joinsArrow ? outer.start! + head.length : replaced.start!;

  dedent(block, kept, indentAt(kept.start, text) - indentAt(start, text), editor);
  editor.remove({ start, end: kept.start });
  editor.remove({ start: kept.end, end: replaced.end! });
  rewrite();

  if (joinsArrow) editor.prefix(kept.start, ' ');
  if (!isArrowBody) editor.statementsAdded--;
  // A comment at the end must not take in the brace that follows on its line.
  const endsInComment = !isArrowBody && block.body.at(-1)!.end! < kept.end;
  if (endsInComment && !/^[ \t]*[\r\n]/.test(text.slice(replaced.end!)))
    editor.prefix(replaced.end!, editor.lineEnd);
  if (!outer.async) editor.prefix(asyncPlace(outer, editor), 'async ');
}

/** The statements and comments of a block, without the space around them. */
function inside({ start, end }: BlockStatement, text: string): Span {
  const contents = text.slice(start! + 1, end! - 1);
  return {
    start: end! - 1 - contents.trimStart().length,
    end: start! + 1 + contents.trimEnd().length,
  };
}

/** The function of `co(fn)`, `co.call(this, fn)` or `co(fn.bind(this))`. */
function runnerOf(
  call: CallExpression,
): { inner: FunctionExpression; hasThis: boolean } | undefined {
  let args: Node[] = call.arguments;
  let receiver: Node | undefined;
  if (callsMethod(call, 'call')) [receiver, ...args] = args;
  let [inner] = args;
  if (inner && !receiver && callsMethod(inner, 'bind') && inner.arguments.length === 1)
    [receiver, inner] = [inner.arguments[0], inner.callee.object];
  if (args.length !== 1 || inner?.type !== 'FunctionExpression') return undefined;
  return !receiver || receiver.type === 'ThisExpression'
    ? { inner, hasThis: Boolean(receiver) }
    : undefined;
}

function canBeAsync(fn: FunctionNode): boolean {
  const isAccessor = 'kind' in fn && fn.kind !== 'method';
  // What a parameter throws would become a rejection.
  const isPlain = (param: Node): boolean =>
    param.type === 'AssignmentPattern'
      ? isPlain(param.left) && isInert(param.right)
      : param.type === 'RestElement'
        ? isPlain(param.argument)
        : param.type === 'Identifier' && param.name !== 'await';
  const isDecorated = 'decorators' in fn && Boolean(fn.decorators?.length);
  return !isAccessor && !isDecorated && !fn.generator && !fn.returnType && fn.params.every(isPlain);
}

function cannotThrow(statement: Node): boolean {
  if (statement.type === 'Directive') return true;
  return (
    statement.type === 'VariableDeclaration' &&
    statement.declarations.every(
      ({ id, init }) => id.type === 'Identifier' && (!init || isInert(init)),
    )
  );
}

function isInert(node: Node): boolean {
  if (node.type === 'ObjectExpression') return node.properties.length === 0;
  if (node.type === 'ArrayExpression') return node.elements.length === 0;
  return node.type === 'ThisExpression' || (isLiteral(node) && node.type !== 'TemplateLiteral');
}

/** Whether a binding under this node is no mere assignment. */
function declares({ type }: Node): boolean {
  return !/^(Assignment|Update)Expression$/.test(type);
}

function asyncPlace(fn: FunctionNode, editor: Editor): number {
  if (!('key' in fn)) return fn.start!;
  return fn.computed ? editor.find('[', fn.start!) : fn.key.start!;
}

function indentAt(offset: number, text: string): number {
  return /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', offset - 1) + 1))![0].length;
}

/** Moves the lines that start in a part of a block to the left, but for those inside a string. */
function dedent(block: BlockStatement, { start, end }: Span, width: number, editor: Editor): void {
  if (width <= 0) return;
  const strings: Node[] = [];
  traverseFast(block, (node) => {
    if (/^(TemplateElement|StringLiteral|JSXText)$/.test(node.type)) strings.push(node);
  });
  for (const { index } of editor.text.slice(start, end).matchAll(/\n/g)) {
    const at = start + index;
    if (!strings.some((node) => node.start! <= at && at < node.end!))
      editor.unindent(at + 1, width);
  }
}
