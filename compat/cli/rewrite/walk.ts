import {
  isFunction,
  type CallExpression,
  type Function as FunctionNode,
  type Node,
  type ObjectProperty,
} from '@babel/types';
import { callsMethod, childrenOf } from '../analysis/syntax/nodes';
import { remember } from '../collections';
import type { Driver, Edit } from '../plan/edits';
import { dropCall, rewriteToPromise, rewriteYield, undelegate } from './awaits';
import { readsOwn, rebindsThis } from './context-name';
import { evaluateEarly } from './early';
import { spanOf, type Editor } from './editor';
import { dropParens, takesArrow } from './expressions';
import {
  addNext,
  contextParamFor,
  retypeNext,
  rewriteHead,
  rewriteParams,
  runtimeParams,
  type ContextParam,
} from './functions';
import type { Imports } from './imports';
import { rewriteBehaviour } from './koa3-forms';
import { canBeNamedArrow, writeNamedArrow } from './named-arrows';
import { Constructions } from './new-koa';
import { styleOf } from './style';
import { keepUntyped } from './types';
import { takeBody, wholeBodyAt } from './whole-body';
import { rewrap, unwrap } from './wrappers';

/** The nodes that an edit can be about. Another one, such as a statement, can have the same span. */
const EDITABLE = /Function|Method$|^(Yield|Call|Member)Expression$|^(StringLiteral|Identifier)$/;

/** The handler that the walk is in. */
interface Handler extends ContextParam {
  keepsThis?: boolean;
}

/** Makes each edit once those inside it are made. */
export class Walk {
  readonly constructions: Constructions;
  private readonly editor: Editor;
  private readonly edits = new Map<number, Edit[]>();
  private readonly ancestors: Node[] = [];
  /** The names that the edits so far have declared. */
  private readonly declared = new Set<string>();

  constructor(
    edits: Edit[],
    private readonly imports: Imports,
  ) {
    this.editor = imports.editor;
    this.constructions = new Constructions(this.editor);
    for (const edit of edits) remember(this.edits, edit.start, () => []).push(edit);
  }

  visit(node: Node, handler?: Handler): void {
    if (node === handler?.alias) return;
    if (node.type === 'ThisExpression' && handler && !handler.keepsThis) {
      return this.editor.replace(spanOf(node), handler.name);
    }
    const edit = this.editOf(node);
    const own =
      edit?.kind === 'function' && edit.form
        ? {
            ...contextParamFor(node as FunctionNode, edit.form, Boolean(edit.keepsThis)),
            keepsThis: edit.keepsThis,
          }
        : undefined;

    const whole =
      edit?.kind === 'unwrap' && edit.mayMerge
        ? wholeBodyAt({ node: node as CallExpression, ancestors: this.ancestors }, this.editor)
        : undefined;
    if (whole) {
      takeBody(whole, this.editor, () => {
        this.ancestors.push(node, whole.inner);
        this.visit(whole.inner.body, handler);
        this.ancestors.length -= 2;
      });
      return this.imports.release((node as CallExpression).callee);
    }

    if (own?.alias) this.editor.doomed.add(own.alias);
    this.ancestors.push(node);
    for (const child of childrenOf(node))
      this.visit(child, rebindsThis(node, child) ? own : handler);
    this.ancestors.pop();
    if (edit) this.apply(edit, node, isFunction(node) ? own : handler);
    if (node.type === 'ObjectProperty') this.shorten(node);
  }

  /** `{ ctx: this }` becomes `{ ctx }`, in a file that is written so. */
  private shorten(property: ObjectProperty): void {
    const { editor } = this;
    const { key, value, computed } = property;
    if (computed || key.type !== 'Identifier' || value.type === 'Identifier') return;
    const isBare = /^\s*:\s*$/.test(editor.text.slice(key.end!, value.start!));
    const mayBeName = value.type === 'ThisExpression' || this.editOf(value)?.kind === 'unwrap';
    if (isBare && mayBeName && editor.current(value) === key.name && styleOf(editor).hasShorthand)
      editor.remove({ start: key.start!, end: value.start! });
  }

  private editOf(node: Node): Edit | undefined {
    const edit = this.edits.get(node.start!)?.find(({ end }) => end === node.end);
    return edit && EDITABLE.test(node.type) ? edit : undefined;
  }

  private apply(edit: Edit, node: Node, handler?: Handler): void {
    const { editor, imports, ancestors } = this;
    const call = node as CallExpression;
    switch (edit.kind) {
      case 'function':
        return this.rewriteFunction(node as FunctionNode, edit, handler);
      case 'callNext':
        return editor.suffix(node.end!, '()');
      case 'addNext':
        return addNext(node as FunctionNode, editor);
      case 'await':
        if (node.type !== 'YieldExpression') return rewriteToPromise(call, edit.awaiting, imports);
        if (edit.early) evaluateEarly({ node, ancestors }, edit.early, this.declared, editor);
        rewriteYield(node, edit.awaiting, nameOf(edit.driver, handler), imports);
        dropParens({ node, ancestors }, editor);
        return keepUntyped({ node, ancestors }, editor);
      case 'undelegate':
        return undelegate(node, editor);
      case 'handlerCall':
        return void dropCall(call, editor);
      case 'unwrap':
        return unwrap({ node: call, ancestors }, edit.calls, imports);
      case 'rewrap':
        return rewrap(call, edit.as, imports);
      case 'new':
        return this.constructions.addNew({ node: call, ancestors });
      case 'behaviour':
        return rewriteBehaviour(edit.id, { node, ancestors }, editor);
      case 'string':
        return editor.replace({ start: edit.start + 1, end: edit.end - 1 }, edit.value);
    }
  }

  private rewriteFunction(
    fn: FunctionNode,
    { form, keepsThis, isOnOldRouter, showsStyle, nextAt }: Extract<Edit, { kind: 'function' }>,
    handler?: Handler,
  ): void {
    const { editor } = this;
    const position = { node: fn, ancestors: this.ancestors };
    const asArrow = this.suitsArrow(fn, handler, isOnOldRouter);
    const isInDoubt = isOnOldRouter && !asArrow;
    const asNamedArrow =
      isInDoubt && !showsStyle && !keepsThis && canBeNamedArrow(position, editor);
    // An arrow that never uses its one parameter may be old code too.
    const needsNext = isInDoubt || (isOnOldRouter && !showsStyle);
    if (form) rewriteParams(position, { form, keepsThis, needsNext }, handler!, editor);
    if (nextAt !== undefined) retypeNext(runtimeParams(fn)[nextAt]!, editor);
    if (asNamedArrow) writeNamedArrow(position, editor);
    else if (fn.generator) rewriteHead(fn, asArrow, editor);
  }

  /**
   * An arrow is how inline middleware, and a function that is called on the spot, are written. On
   * koa-router 5 it is also the form that best shows its style after a minifier.
   */
  private suitsArrow(fn: FunctionNode, handler?: Handler, isOnOldRouter = false): boolean {
    const { ancestors } = this;
    const parent = ancestors.at(-1)!;
    if (fn.type !== 'FunctionExpression' || fn.id || fn.typeParameters) return false;
    if (readsOwn(fn, 'arguments') || handler?.keepsThis) return false;
    if (isOnOldRouter) return takesArrow({ node: fn, ancestors });
    if (parent.type !== 'CallExpression' || parent.callee === fn) return false;
    return Boolean(handler) || (this.isCalledOnTheSpot(parent) && !readsOwn(fn, 'this'));
  }

  private isCalledOnTheSpot(wrapper: CallExpression): boolean {
    const edit = this.editOf(wrapper);
    if (edit?.kind === 'rewrap') return edit.as === 'Q.done';
    if (edit?.kind !== 'unwrap' || callsMethod(wrapper, 'call')) return false;
    const around = this.ancestors.at(-2);
    return edit.calls || (around?.type === 'CallExpression' && around.callee === wrapper);
  }
}

function nameOf(driver: Driver | undefined, handler?: Handler): string | undefined {
  if (typeof driver === 'object') return driver.param;
  return driver === 'context' ? handler!.name : driver;
}
