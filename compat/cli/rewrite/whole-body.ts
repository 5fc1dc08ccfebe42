import {
  isFunction,
  isLiteral,
  traverseFast,
  type BlockStatement,
  type CallExpression,
  type Function as FunctionNode,
  type FunctionExpression,
  type Node,
} from '@babel/types';
import { callsMethod } from '../analysis/syntax/nodes';
import { readsOwn, variablesIn } from './context-name';
import { isParenthesized, type Editor } from './editor';
import { statementsOf, type Position } from './expressions';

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

  const { inner, hasThis } = given;
  const statements = outer.body === call ? [call] : statementsOf(outer.body);
  const before = statements.slice(0, -1);
  const own = variablesIn(outer, (node) => node === call).filter(({ isBound }) => isBound);
  const bound = variablesIn(inner).filter(({ isBound, parent }) => isBound && declares(parent));
  const around =
    editor.text.slice(replaced.start!, inner.body.start!) +
    editor.text.slice(inner.body.end!, replaced.end!);
  const fits =
    statements.at(-1) === replaced &&
    before.every(cannotThrow) &&
    inner.generator &&
    !inner.id &&
    !inner.returnType &&
    inner.params.length + inner.body.directives.length === 0 &&
    !readsOwn(inner, 'arguments') &&
    (hasThis || !readsOwn(inner, 'this')) &&
    !bound.some(({ name }) => own.some((other) => other.name === name)) &&
    !before.some((node) =>
      variablesIn(node).some(({ name }) => bound.some((other) => other.name === name)),
    ) &&
    !/\/[/*]/.test(around);
  return fits && inner.body.body.length > 0 ? { outer, inner, replaced } : undefined;
}

/** Makes the outer function async, with the body of the inner one. */
export function takeBody({ outer, inner, replaced }: WholeBody, editor: Editor): void {
  const { body } = inner;
  const { text } = editor;
  const isArrowBody = outer.body === replaced;
  const inside = text.slice(body.start! + 1, body.end! - 1);
  const start = isArrowBody ? body.start! : body.start! + 1 + /^\s*/.exec(inside)![0].length;
  const end = isArrowBody ? body.end! : body.start! + 1 + inside.trimEnd().length;
  editor.remove({ start: replaced.start!, end: start });
  editor.remove({ start: end, end: replaced.end! });
  if (!isArrowBody) {
    dedent(
      body,
      start,
      indentAt(start, text).length - indentAt(replaced.start!, text).length,
      editor,
    );
    // A comment at the end of the body must not take in the brace that follows on its line.
    const endsInComment = body.body.at(-1)!.end! < end;
    if (endsInComment && !/^[ \t]*[\r\n]/.test(text.slice(replaced.end!)))
      editor.prefix(replaced.end!, editor.lineEnd);
    editor.statementsAdded--;
  }
  if (!outer.async) editor.prefix(asyncPlace(outer, editor), 'async ');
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
      : /^(Identifier|RestElement)$/.test(param.type) &&
        !('name' in param && param.name === 'await');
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

function indentAt(offset: number, text: string): string {
  return /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', offset - 1) + 1))![0];
}

/** Moves the lines after `start` to the left, but for those inside a string. */
function dedent(body: BlockStatement, start: number, width: number, editor: Editor): void {
  if (width <= 0) return;
  const strings: Node[] = [];
  traverseFast(body, (node) => {
    if (/^(TemplateElement|StringLiteral|JSXText)$/.test(node.type)) strings.push(node);
  });
  const text = editor.text.slice(start, body.end! - 1).trimEnd();
  for (const match of text.matchAll(new RegExp(`\\n[ \\t]{1,${width}}`, 'g'))) {
    const at = start + match.index;
    if (!strings.some((node) => node.start! <= at && at < node.end!))
      editor.remove({ start: at + 1, end: at + match[0].length });
  }
}
