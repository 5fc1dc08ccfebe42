import type { ArrayExpression, CallExpression, Node, YieldExpression } from '@babel/types';
import type { Span } from '../analysis/flow/value';
import type { Awaiting } from '../plan/edits';
import { bare, callsMethod, type Member } from '../analysis/syntax/nodes';
import { isParenthesized, outerStart, spanOf, type Editor } from './editor';
import { callSuffix, isLooserThanAwait, isTight, keepOnly } from './expressions';
import type { Imports } from './imports';

/** The expression after `await`. */
interface Awaited {
  node: Node;
  /** With its parentheses. */
  span: Span;
  hasParens: boolean;
  /** The text for co's context. */
  driver?: string;
}

export function rewriteYield(
  node: YieldExpression,
  awaiting: Awaiting,
  driver: string | undefined,
  imports: Imports,
): void {
  const { editor } = imports;
  const argument = node.argument!;
  const keyword = { start: node.start!, end: node.start! + 'yield'.length };
  const span = { start: outerStart(argument), end: node.end! };
  rewriteOperand(
    { node: argument, span, hasParens: isParenthesized(argument), driver },
    awaiting,
    imports,
  );

  const end = node.delegate ? editor.find('*', keyword.end) + 1 : keyword.end;
  const isSpaced = /\s/.test(editor.text[end]!);
  editor.drop({ start: keyword.end, end });
  editor.replace(keyword, isSpaced ? 'await' : 'await ');
}

export function undelegate(node: Node, editor: Editor): void {
  const start = node.start! + 'yield'.length;
  const end = editor.find('*', start) + 1;
  // `yield*` may have its operand on the next line, where `yield` would yield nothing.
  editor.drop({ start, end: editor.tokenAt(end) });
  editor.suffix(start, ' ');
}

/** For `await toPromise(value)`, now that more is known of the value. */
export function rewriteToPromise(call: CallExpression, awaiting: Awaiting, imports: Imports): void {
  const { editor } = imports;
  const [node, context] = call.arguments as [Node, Node?];
  const driver = context && editor.current(context);
  rewriteOperand({ node, span: spanOf(node), hasParens: false, driver }, awaiting, imports);
  keepOnly(node, call, editor);
  imports.release(call.callee);
}

function rewriteOperand(awaited: Awaited, awaiting: Awaiting, imports: Imports): void {
  const { editor } = imports;
  const { node, span, hasParens, driver } = awaited;
  switch (awaiting.as) {
    case 'value':
      if (!hasParens && isLooserThanAwait(node)) editor.wrap(span, '(', ')');
      return;
    case 'next':
      return editor.suffix(node.end!, '()');
    case 'wrapped':
      return wrapInCall(awaited, imports.need('toPromise'), editor);
    case 'all':
      for (const index of awaiting.wrapped) {
        const item = (bare(node) as ArrayExpression).elements[index]!;
        const awaitedItem = { node: item, span: spanOf(item), hasParens: false, driver };
        wrapInCall(awaitedItem, imports.need('toPromise'), editor);
      }
      return wrapInCall({ ...awaited, driver: undefined }, 'Promise.all', editor);
    case 'call': {
      const args = awaiting.driverAs === 'argument' ? [driver ?? 'undefined'] : [];
      const suffix = callSuffix(
        node,
        editor,
        args,
        awaiting.driverAs === 'this' ? driver : undefined,
      );
      const needsParens = !hasParens && !isTight(node);
      return editor.wrap(span, needsParens ? '(' : '', needsParens ? `)${suffix}` : suffix);
    }
    case 'converted': {
      const { callee } = node as CallExpression;
      const { object } = callee as Member;
      undoBack(object, imports);
      const target = { start: outerStart(object), end: dropCall(node as CallExpression, editor) };
      // `convert.back(middleware)` only lets a generator run async middleware.
      if (
        callsMethod(object, 'back') &&
        /convert\d*$/i.test(editor.original(object.callee.object))
      ) {
        keepOnly(object.arguments[0]!, object, editor);
        if (!isTight(object.arguments[0]!)) editor.wrap(spanOf(object), '(', ')');
        return imports.release(object.callee.object);
      }
      const middleware = { node: object, span: target, hasParens: isParenthesized(object) };
      return wrapInCall(middleware, imports.need('convert'), editor);
    }
  }
}

/** koa-convert's `back` only lets a generator call async middleware. */
function undoBack(node: Node, imports: Imports): void {
  if (!callsMethod(node, 'back') || node.arguments.length !== 1) return;
  if (!/^(koa)?convert\d*$/i.test(imports.editor.original(node.callee.object))) return;
  keepOnly(node.arguments[0]!, node, imports.editor);
  imports.release(node.callee.object);
}

function wrapInCall(
  { node, span, hasParens, driver }: Awaited,
  name: string,
  editor: Editor,
): void {
  const rest = driver ? `, ${driver}` : '';
  if (node.type === 'SequenceExpression' && !hasParens) editor.wrap(span, '(', ')');
  if (!hasParens || node.type === 'SequenceExpression')
    return editor.wrap(span, `${name}(`, `${rest})`);
  editor.prefix(span.start, name);
  editor.prefix(span.end - 1, rest);
}

/** Turns `handler.call(…)` into `handler(…)`, and gives the offset at which the handler ends. */
export function dropCall({ callee }: CallExpression, editor: Editor): number {
  let end = (callee as Member).object.end!;
  while (editor.text[editor.tokenAt(end)] === ')') end = editor.tokenAt(end) + 1;
  editor.drop({ start: end, end: callee.end! });
  return end;
}
