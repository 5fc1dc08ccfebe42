import type { Node } from '@babel/types';
import type { Span } from '../../analysis/flow/value';
import { bare, type Invocation } from '../../analysis/syntax/nodes';
import { remember } from '../../collections';
import { parseText } from '../../project/parse';
import { Editor, spanOf } from '../editor';
import { addImportLines } from '../import-lines';
import { quoted, styleOf } from '../style';
import { removeIfUnused } from '../unused-imports';
import { importsOf, type Imported } from './imported';
import { Tree } from './tree';

/** A source file in the hands of a recipe. */
export class Script {
  readonly editor: Editor;
  readonly tree: Tree;
  private readonly needed = new Map<string, string>();
  private readonly released = new Set<string>();

  constructor(
    readonly path: string,
    text: string,
    /** Node takes it for an ES module even if it neither imports nor exports. */
    private readonly isModuleByName = false,
  ) {
    this.editor = open(path, text);
    this.tree = new Tree(this.editor.ast.program);
  }

  get isModule(): boolean {
    const { body } = this.editor.ast.program;
    return this.isModuleByName || body.some(({ type }) => /^(Im|Ex)port\w*Declaration$/.test(type));
  }

  importsOf(name: string): Imported[] {
    return importsOf(name, this.tree);
  }

  /** The call or the `new` of which this is the callee. */
  callOf(node: Node): Invocation | undefined {
    const parent = this.tree.parentOf(node);
    if (parent && bare(parent) === bare(node)) return this.callOf(parent);
    return parent && 'arguments' in parent && parent.callee === node ? parent : undefined;
  }

  /** The innermost node that has this span. */
  nodeAt({ start, end }: Span): Node | undefined {
    return this.tree.nodes.filter((node) => node.start === start && node.end === end).at(-1);
  }

  spotOf(node: Node): { path: string; line: number } {
    return { path: this.path, line: node.loc!.start.line };
  }

  replace(node: Node, text: string): void {
    this.editor.replace(spanOf(node), text);
  }

  /** Has an import name another package. */
  redirect({ specifier }: Imported, name: string): void {
    this.editor.replace({ start: specifier.start! + 1, end: specifier.end! - 1 }, name);
  }

  /** `wanted`, or a name like it that the file does not use. */
  freeName(wanted: string): string {
    const taken = new Set(this.needed.values());
    for (const node of this.tree.nodes) {
      if (node.type === 'Identifier' && this.tree.isVariable(node)) taken.add(node.name);
    }
    let name = wanted;
    for (let count = 2; taken.has(name); count++) name = `${wanted}${count}`;
    return name;
  }

  /** The variable that holds a package's export. It is imported at the top, if it is not there. */
  need(name: string, wanted: string): string {
    const { tree, editor } = this;
    const present = this.importsOf(name).find(
      ({ local, subpath }) => local && !subpath && tree.isTopLevel(local),
    );
    if (present) return present.local!.name;
    return remember(this.needed, name, () => {
      const local = this.freeName(wanted);
      const from = quoted(name, editor);
      const { body } = editor.ast.program;
      const model = body.find(({ type }) => /^(Import|Variable)Declaration$/.test(type));
      const kind = model?.type === 'VariableDeclaration' && model.kind === 'var' ? 'var' : 'const';
      const code = this.isModule
        ? `import ${local} from ${from}`
        : `${kind} ${local} = require(${from})`;
      addImportLines(editor, [code + styleOf(editor).semicolon]);
      return local;
    });
  }

  /** Has the import of this variable removed, if the edits leave it unused. */
  release(name: string): void {
    this.released.add(name);
  }

  /** The text with its edits. Throws a `ParseError` if that is no program. */
  toString(): string {
    let editor = open(this.path, this.editor.toString());
    for (const name of this.released) {
      removeIfUnused(name, editor);
      editor = open(this.path, editor.toString());
    }
    return editor.text;
  }
}

function open(path: string, text: string): Editor {
  return new Editor(text, parseText(text, path), /\.[cm]?tsx?$/.test(path));
}
