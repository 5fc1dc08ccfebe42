import {
  getBindingIdentifiers,
  isBinding,
  isFunction,
  isReferenced,
  type Identifier,
  type Node,
} from '@babel/types';
import { bare, childrenOf } from '../../analysis/syntax/nodes';
import { remember } from '../../collections';

/** A file's syntax tree, with each node's parent and each variable's declaration. */
export class Tree {
  /** In the order of the text, each before its children. */
  readonly nodes: Node[] = [];
  private readonly parents = new Map<Node, Node>();
  private readonly scopes = new Map<Node, Map<string, Identifier>>();

  constructor(program: Node) {
    this.visit(program, program, program);
  }

  parentOf(node: Node): Node | undefined {
    return this.parents.get(node);
  }

  /** The nearest first. */
  ancestorsOf(node: Node): Node[] {
    const parent = this.parentOf(node);
    return parent ? [parent, ...this.ancestorsOf(parent)] : [];
  }

  /** Nothing for a global. */
  declarationOf(variable: Identifier): Identifier | undefined {
    for (const scope of this.ancestorsOf(variable)) {
      const declared = this.scopes.get(scope)?.get(variable.name);
      if (declared) return declared;
    }
    return undefined;
  }

  /** Whether a name is that of a variable, and not of a property or a label. */
  isVariable(node: Identifier): boolean {
    return this.is(isReferenced, node) || this.is(isBinding, node);
  }

  /** Whether it means the same everywhere in the file. */
  isTopLevel({ name }: Identifier): boolean {
    return [...this.scopes].every(([{ type }, names]) => names.has(name) === (type === 'Program'));
  }

  /** Where a variable is read. */
  readsOf(variable: Identifier): Identifier[] {
    return this.mentionsOf(variable).filter((node) => this.is(isReferenced, node));
  }

  /** Whether it is given a value in one place at most. */
  isConstant(variable: Identifier): boolean {
    const sets = this.mentionsOf(variable).filter((node) => {
      const parent = this.parentOf(node)!;
      if (parent.type === 'VariableDeclarator' && parent.id === node) return Boolean(parent.init);
      return this.is(isBinding, node);
    });
    return sets.length <= 1;
  }

  /** The expression that a node stands for, through casts and constants of this file. */
  valueOf(node: Node, seen = new Set<Node>()): Node {
    const inner = bare(node);
    const declared = inner.type === 'Identifier' && this.declarationOf(inner);
    const holder = declared && !seen.has(inner) ? this.parentOf(declared) : undefined;
    const hasValue = holder?.type === 'VariableDeclarator' && holder.id === declared && holder.init;
    return hasValue && this.isConstant(declared) ? this.valueOf(hasValue, seen.add(inner)) : inner;
  }

  private mentionsOf(variable: Identifier): Identifier[] {
    const declared = this.declarationOf(variable);
    return this.nodes.filter(
      (node): node is Identifier =>
        node.type === 'Identifier' &&
        node.name === variable.name &&
        this.declarationOf(node) === declared,
    );
  }

  private is(test: typeof isBinding, node: Node): boolean {
    const parent = this.parentOf(node)!;
    return test(node, parent, this.parentOf(parent));
  }

  private visit(node: Node, block: Node, fn: Node): void {
    this.nodes.push(node);
    if (node.type === 'VariableDeclaration') this.declare(node, node.kind === 'var' ? fn : block);
    else if (/^(Import|TSImportEquals|Class|Function)Declaration$/.test(node.type))
      this.declare('id' in node && node.id ? node.id : node, block);
    else if (/^(Class|Function)Expression$/.test(node.type) && 'id' in node && node.id)
      this.declare(node.id, node);
    else if (node.type === 'CatchClause' && node.param) this.declare(node.param, node);
    if (isFunction(node)) for (const param of node.params) this.declare(param, node);

    const isBlock = /^(Block|For\w*|Switch)Statement$/.test(node.type);
    for (const child of childrenOf(node)) {
      this.parents.set(child, node);
      this.visit(child, isBlock ? node : block, isFunction(node) ? node : fn);
    }
  }

  private declare(pattern: Node, scope: Node): void {
    const declared = remember(this.scopes, scope, () => new Map<string, Identifier>());
    for (const [name, id] of Object.entries(getBindingIdentifiers(pattern, false, true))) {
      if (!declared.has(name)) declared.set(name, id);
    }
  }
}
