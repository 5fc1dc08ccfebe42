import { traverseFast, type Node } from '@babel/types';
import { isMember, keyOf } from '../analysis/syntax/nodes';
import { groupBy, remember } from '../collections';
import { variablesIn } from './context-name';
import type { Editor } from './editor';
import { addImportLines, importsPackage, leadingImports, requiredBy } from './import-lines';
import { quoted, styleOf } from './style';

export type Helper = 'toPromise' | 'convert' | 'compose' | 'mixed' | 'callbackify';

/** A name that the file imports from a module. */
interface Imported {
  name: string;
  local: string;
  /** Its item in a list between braces, which can take more. */
  item?: Node;
}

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
    return remember(this.names, helper, () => this.nameFor(helper));
  }

  /** Notes that a use of this variable, or of a member of it, is gone. */
  release(callee: Node): void {
    if (isMember(callee)) this.release(callee.object);
    else if (callee.type === 'Identifier') this.released.add(callee.name);
  }

  /** Imports what is needed and missing, after the imports that the file starts with. */
  addMissing(): void {
    const statements = [...groupBy(this.missing.sort(), (helper) => this.sourceOf(helper))].flatMap(
      ([source, helpers]) => this.addToList(source, helpers) ?? this.statements(source, helpers),
    );
    if (statements.length > 0) addImportLines(this.editor, statements, importsPackage);
  }

  private sourceOf(helper: Helper): string {
    return helper === 'callbackify' ? 'util' : this.options.specifier;
  }

  private nameFor(helper: Helper): string {
    const variables = variablesIn(this.editor.ast.program);
    const isBoundOnce = (local: string): boolean =>
      variables.filter(({ name, isBound }) => name === local && isBound).length === 1;
    const existing = importedEarly(this.sourceOf(helper), this.editor).find(
      ({ name, local }) => name === helper && isBoundOnce(local),
    );
    if (existing) return existing.local;

    this.missing.push(helper);
    const taken = new Set(variables.map(({ name }) => name));
    let name: string = helper;
    for (let count = 2; taken.has(name); count++) name = `${helper}${count}`;
    return name;
  }

  /** Gives no statements if an import that is there can take the helpers, and else nothing. */
  private addToList(source: string, helpers: Helper[]): [] | undefined {
    const item = importedEarly(source, this.editor).find((each) => each.item)?.item;
    if (!item) return undefined;
    const renames = item.type === 'ImportSpecifier' ? ' as ' : ': ';
    this.editor.suffix(item.end!, `, ${this.list(helpers, renames)}`);
    return [];
  }

  private list(helpers: Helper[], renames: string): string {
    return helpers
      .map((helper) =>
        this.need(helper) === helper ? helper : helper + renames + this.need(helper),
      )
      .join(', ');
  }

  private statements(source: string, helpers: Helper[]): string[] {
    const { editor, options } = this;
    const { semicolon, padding } = styleOf(editor);
    const from = quoted(source, editor);
    const braces = (renames: string): string =>
      `{${padding}${this.list(helpers, renames)}${padding}}`;

    const { body } = editor.ast.program;
    if (options.isModule || body.some(({ type }) => /^(Import|Export\w+)Declaration$/.test(type))) {
      return [`import ${braces(' as ')} from ${from}${semicolon}`];
    }
    // A file that imports with `var` is from before destructuring.
    const model = [...leadingImports(this.editor).reverse(), ...body].find(
      ({ type }) => type === 'VariableDeclaration',
    );
    if (!model || !editor.original(model).startsWith('var'))
      return [`const ${braces(': ')} = require(${from})${semicolon}`];
    return helpers.map(
      (helper) => `var ${this.need(helper)} = require(${from}).${helper}${semicolon}`,
    );
  }
}

/** What the file has imported from a module before any of its generators can run. */
function importedEarly(source: string, { ast }: Editor): Imported[] {
  const { body } = ast.program;
  const hoisted = body.flatMap((node) =>
    node.type === 'FunctionDeclaration' && node.generator ? node.id!.name : [],
  );
  let mayHaveRun = false;
  return body.flatMap((statement) => {
    if (mayHaveRun && statement.type !== 'ImportDeclaration') return [];
    const imported = importedBy(statement, source);
    traverseFast(statement, (node) => {
      mayHaveRun ||=
        node.type === 'YieldExpression' ||
        (node.type === 'Identifier' && hoisted.includes(node.name));
    });
    return imported;
  });
}

function importedBy(statement: Node, source: string): Imported[] {
  // koexist may be installed under both of its names.
  const plain = (name = ''): string => name.replace(/^node:|^(koa|koexist)(?=\/compat$)/, '');
  const isSource = (name: string | undefined): boolean => plain(name) === plain(source);
  if (statement.type === 'ImportDeclaration') {
    if (!isSource(statement.source.value) || statement.importKind === 'type') return [];
    return statement.specifiers.flatMap((item) =>
      item.type === 'ImportSpecifier' && item.imported.type === 'Identifier'
        ? { name: item.imported.name, local: item.local.name, item }
        : [],
    );
  }
  if (statement.type !== 'VariableDeclaration') return [];
  return statement.declarations.flatMap(({ id, init }): Imported[] => {
    if (!init || !isSource(requiredBy(init))) return [];
    if (isMember(init))
      return id.type === 'Identifier' ? [{ name: keyOf(init) ?? '', local: id.name }] : [];
    if (id.type !== 'ObjectPattern') return [];
    return id.properties.flatMap((item) =>
      item.type === 'ObjectProperty' && item.value.type === 'Identifier'
        ? { name: keyOf(item) ?? '', local: item.value.name, item }
        : [],
    );
  });
}
