import type { Node } from '@babel/types';
import { isMember, keyOf, stringOf } from '../analysis/syntax/nodes';
import { variablesIn } from './context-name';
import type { Editor } from './editor';
import { codeEnd, continuesStatement } from './removal';
import { quoted, styleOf } from './style';

type Helper = 'toPromise' | 'convert';

/** A comment that only counts above all code. */
const PRAGMA = /^\/ <reference|@(flow|ts-(no)?check|jsx)|^\s*(eslint(-disable|-env)?|global)\s/;

export interface ImportOptions {
  /** Such as `koa/compat`. */
  specifier: string;
  /** The file is an ES module even if it neither imports nor exports. */
  isModule: boolean;
}

/** The helpers that a file's rewritten code needs, and the imports that it may need no longer. */
export class Imports {
  readonly released = new Set<string>();
  private readonly names = new Map<Helper, string>();
  private readonly missing: Helper[] = [];

  constructor(
    readonly editor: Editor,
    private readonly options: ImportOptions,
  ) {}

  /** The name by which the file can call a helper. */
  need(helper: Helper): string {
    if (!this.names.has(helper)) this.names.set(helper, this.nameFor(helper));
    return this.names.get(helper)!;
  }

  /** Notes that a use of this variable, or of a member of it, is gone. */
  release(callee: Node): void {
    if (isMember(callee)) this.release(callee.object);
    else if (callee.type === 'Identifier') this.released.add(callee.name);
  }

  /** Imports what is needed and missing, after the imports that the file starts with. */
  addMissing(): void {
    if (this.missing.length === 0) return;
    const { editor } = this;
    const { text, lineEnd } = editor;
    const { program } = editor.ast;
    const statements = this.statements();
    editor.statementsAdded += statements.length;
    const linesAt = (offset: number): string => {
      const lines = statements.join(lineEnd);
      const isOpen = !lines.endsWith(';') && continuesStatement(text[editor.tokenAt(offset)]);
      return isOpen ? `${lines};` : lines;
    };
    const imports = this.leadingImports();
    const lastImport =
      imports.filter(({ type }) => type !== 'ExpressionStatement').at(-1) ?? imports.at(-1);
    const last = lastImport ?? program.directives.at(-1) ?? program.interpreter;
    if (!last) {
      const start = afterFileComment(editor);
      return editor.suffix(start, linesAt(start) + lineEnd + lineEnd);
    }

    const end = codeEnd(last, editor);
    const rest = /^[ \t]*(\/\/.*|\/\*.*?\*\/[ \t]*)?(?=[\r\n]|$)/.exec(text.slice(end));
    const gap = lastImport ? lineEnd : lineEnd + lineEnd;
    editor.suffix(end + (rest?.[0].length ?? 0), gap + linesAt(end) + (rest ? '' : lineEnd));
  }

  private nameFor(helper: Helper): string {
    const variables = variablesIn(this.editor.ast.program);
    const bindings = variables.filter(({ name, isBound }) => name === helper && isBound);
    const isImported = this.leadingImports().some((statement) => this.imports(helper, statement));
    if (isImported && bindings.length === 1) return helper;

    this.missing.push(helper);
    const taken = new Set(variables.map(({ name }) => name));
    let name: string = helper;
    for (let count = 2; taken.has(name); count++) name = `${helper}${count}`;
    return name;
  }

  private imports(helper: Helper, statement: Node): boolean {
    if (statement.type === 'ImportDeclaration') {
      const names = statement.specifiers.map((specifier) => this.editor.original(specifier));
      return statement.source.value === this.options.specifier && names.includes(helper);
    }
    if (statement.type !== 'VariableDeclaration') return false;
    return statement.declarations.some(({ id, init }) => {
      if (requiredBy(init) !== this.options.specifier) return false;
      if (isMember(init!)) return keyOf(init) === helper && this.editor.original(id) === helper;
      return (
        id.type === 'ObjectPattern' &&
        id.properties.some((item) => this.editor.original(item) === helper)
      );
    });
  }

  private leadingImports(): Node[] {
    const { body } = this.editor.ast.program;
    const end = body.findIndex((statement) => !isImport(statement));
    return end === -1 ? body : body.slice(0, end);
  }

  private statements(): string[] {
    const { editor, options } = this;
    const { semicolon } = styleOf(editor);
    const from = quoted(options.specifier, editor);
    const helpers = [...this.missing].sort();
    const list = (renames: string): string =>
      helpers
        .map((helper) =>
          this.need(helper) === helper ? helper : helper + renames + this.need(helper),
        )
        .join(', ');

    const { body } = editor.ast.program;
    if (options.isModule || body.some(({ type }) => /^(Import|Export\w+)Declaration$/.test(type))) {
      return [`import { ${list(' as ')} } from ${from}${semicolon}`];
    }
    // A file that imports with `var` is from before destructuring.
    const model = [...this.leadingImports().reverse(), ...body].find(
      ({ type }) => type === 'VariableDeclaration',
    );
    if (!model || !editor.original(model).startsWith('var'))
      return [`const { ${list(': ')} } = require(${from})${semicolon}`];
    return helpers.map(
      (helper) => `var ${this.need(helper)} = require(${from}).${helper}${semicolon}`,
    );
  }
}

function isImport(statement: Node): boolean {
  if (statement.type === 'ExpressionStatement')
    return requiredBy(statement.expression) !== undefined;
  if (statement.type !== 'VariableDeclaration')
    return /Import(Equals)?Declaration$/.test(statement.type);
  return statement.declarations.every(({ init }) => requiredBy(init) !== undefined);
}

/** What `require('name')`, `require('name').part` or `require('name')('text')` loads. */
export function requiredBy(node: Node | null | undefined): string | undefined {
  if (node && isMember(node)) return requiredBy(node.object);
  if (node?.type !== 'CallExpression') return undefined;
  const { callee, arguments: args } = node;
  if (callee.type === 'Identifier' && callee.name === 'require') return stringOf(args[0]);
  return args.every((arg) => stringOf(arg) !== undefined) ? requiredBy(callee) : undefined;
}

/** Where a first statement goes: below a licence, but above a comment on the present first one. */
function afterFileComment({ ast, text }: Editor): number {
  let start = ast.program.body[0]!.start!;
  const above = ast.comments!.filter((comment) => comment.end! <= start);
  for (const comment of above.reverse()) {
    if (/(\r\n|\r(?!\n)|\n)\s*[\r\n]/.test(text.slice(comment.end, start))) break;
    if (PRAGMA.test(comment.value)) break;
    start = comment.start!;
  }
  return start;
}
