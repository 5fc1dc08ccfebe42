import {
  isFunction,
  isStatement,
  traverseFast,
  type CallExpression,
  type Function as FunctionNode,
  type Node,
} from '@babel/types';
import { remember } from '../collections';
import type { Driver, Edit } from '../plan/edits';
import { callsMethod, childrenOf } from '../analysis/syntax/nodes';
import { ParseError, parseText } from '../project/parse';
import { UserError } from '../user-error';
import { dropCall, rewriteToPromise, rewriteYield, undelegate } from './awaits';
import { addNew, rewriteBehaviour } from './koa3-forms';
import { readsOwn, rebindsThis } from './context-name';
import { Editor, spanOf } from './editor';
import {
  addNext,
  contextParamFor,
  rewriteHead,
  rewriteParams,
  type ContextParam,
} from './functions';
import { Imports, type ImportOptions } from './imports';
import { keepUntyped } from './types';
import { removeIfUnused } from './unused-imports';
import { unwrap } from './wrappers';

/** The nodes that an edit can be about. Another one, such as a statement, can have the same span. */
const EDITABLE = /Function|Method$|^(Yield|Call|Member)Expression$|^(StringLiteral|Identifier)$/;

/** The handler that the walk is in. */
interface Handler extends ContextParam {
  keepsThis?: boolean;
}

/** The file's text with the edits made. Throws rather than give text that does not parse. */
export function rewriteFile(
  path: string,
  text: string,
  edits: Edit[],
  options: ImportOptions,
): string {
  const imports = new Imports(open(path, text), options);
  new Walk(edits, imports).visit(imports.editor.ast.program);
  imports.addMissing();

  let editor = reopen(path, imports.editor);
  for (const name of imports.released) {
    removeIfUnused(name, editor);
    editor = reopen(path, editor);
  }
  return editor.text;
}

/** Parses the edited text, and sees to it that no two statements have become one. */
function reopen(path: string, editor: Editor): Editor {
  const edited = open(path, editor.toString());
  if (countStatements(edited) === countStatements(editor) + editor.statementsAdded) return edited;
  throw wentWrong(`${path} would have joined two statements.`);
}

function countStatements({ ast }: Editor): number {
  let count = 0;
  traverseFast(ast.program, (node) => {
    if (isStatement(node) && !/^(Empty|Block)Statement$/.test(node.type)) count++;
  });
  return count;
}

function open(path: string, text: string): Editor {
  try {
    return new Editor(text, parseText(text, path), /\.[cm]?tsx?$/.test(path));
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    throw wentWrong(`${path} went wrong near line ${error.line}. ${error.message}`);
  }
}

function wentWrong(how: string): UserError {
  return new UserError(
    `Rewriting ${how} No file was changed. ` +
      'This is a fault in koexist: rewrite that code by hand, or name other paths.',
  );
}

/** Makes each edit once those inside it are made. */
class Walk {
  private readonly editor: Editor;
  private readonly edits = new Map<number, Edit[]>();
  private readonly ancestors: Node[] = [];

  constructor(
    edits: Edit[],
    private readonly imports: Imports,
  ) {
    this.editor = imports.editor;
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

    if (own?.alias) this.editor.doomed.add(own.alias);
    this.ancestors.push(node);
    for (const child of childrenOf(node))
      this.visit(child, rebindsThis(node, child) ? own : handler);
    this.ancestors.pop();
    if (edit) this.apply(edit, node, isFunction(node) ? own : handler);
  }

  private editOf(node: Node): Edit | undefined {
    const edit = this.edits.get(node.start!)?.find(({ end }) => end === node.end);
    return edit && EDITABLE.test(node.type) ? edit : undefined;
  }

  private apply(edit: Edit, node: Node, handler?: Handler): void {
    const { editor, imports, ancestors } = this;
    const call = node as CallExpression;
    switch (edit.kind) {
      case 'function': {
        const fn = node as FunctionNode;
        if (edit.form)
          rewriteParams({ node: fn, ancestors }, { ...edit, form: edit.form }, handler!, editor);
        if (fn.generator) rewriteHead(fn, this.suitsArrow(fn, handler), editor);
        return;
      }
      case 'addNext':
        return addNext(node as FunctionNode, editor);
      case 'await':
        if (node.type !== 'YieldExpression') return rewriteToPromise(call, edit.awaiting, imports);
        rewriteYield(node, edit.awaiting, nameOf(edit.driver, handler), imports);
        return keepUntyped({ node, ancestors }, editor);
      case 'undelegate':
        return undelegate(node, editor);
      case 'handlerCall':
        return void dropCall(call, editor);
      case 'unwrap':
        return unwrap({ node: call, ancestors }, edit.calls, imports);
      case 'new':
        return addNew(call, editor);
      case 'behaviour':
        return rewriteBehaviour(edit.id, { node, ancestors }, editor);
      case 'string':
        return editor.replace({ start: edit.start + 1, end: edit.end - 1 }, edit.value);
    }
  }

  /** An arrow is how inline middleware, and a function that is called on the spot, are written. */
  private suitsArrow(fn: FunctionNode, handler?: Handler): boolean {
    const parent = this.ancestors.at(-1)!;
    if (fn.type !== 'FunctionExpression' || fn.id || fn.typeParameters) return false;
    if (parent.type !== 'CallExpression' || parent.callee === fn || readsOwn(fn, 'arguments'))
      return false;
    if (handler) return !handler.keepsThis;
    const edit = this.editOf(parent);
    const isCalled = edit?.kind === 'unwrap' && edit.calls && !callsMethod(parent, 'call');
    return isCalled && !readsOwn(fn, 'this');
  }
}

function nameOf(driver: Driver | undefined, handler?: Handler): string | undefined {
  if (typeof driver === 'object') return driver.param;
  return driver === 'context' ? handler!.name : driver;
}
