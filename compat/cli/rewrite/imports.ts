import type { Node } from '@babel/types';
import { isMember, keyOf } from '../analysis/syntax/nodes';
import { variablesIn } from './context-name';
import type { Editor } from './editor';
import { addImportLines, leadingImports, requiredBy } from './import-lines';
import { quoted, styleOf } from './style';

export type Helper = 'toPromise' | 'convert' | 'compose' | 'mixed';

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
    if (this.missing.length > 0) addImportLines(this.editor, this.statements());
  }

  private nameFor(helper: Helper): string {
    const variables = variablesIn(this.editor.ast.program);
    const bindings = variables.filter(({ name, isBound }) => name === helper && isBound);
    const isImported = leadingImports(this.editor).some((statement) =>
      this.imports(helper, statement),
    );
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
    const model = [...leadingImports(this.editor).reverse(), ...body].find(
      ({ type }) => type === 'VariableDeclaration',
    );
    if (!model || !editor.original(model).startsWith('var'))
      return [`const { ${list(': ')} } = require(${from})${semicolon}`];
    return helpers.map(
      (helper) => `var ${this.need(helper)} = require(${from}).${helper}${semicolon}`,
    );
  }
}
