import { getBindingIdentifiers, type Node } from '@babel/types';
import type { Cell, Flow } from '../flow/cell';
import type { Value } from '../flow/value';
import { childrenOf } from './nodes';

export interface Binding {
  cell: Cell;
  /** How often it is read, other than to see whether it is set. */
  references: number;
  /** Its declaration counts as one. */
  assignments: number;
  isShadowed: boolean;
  /** A function or an export reads it, and so may do that at any time. */
  isCaptured?: boolean;
  holdsCallResult?: boolean;
  /** The cell that it started with, once a top-level assignment has given it another. */
  first?: Cell;
}

/** The variables of one function or block. */
export class Scope {
  private bindings: Map<string, Binding> | undefined = undefined;
  private isFunction = false;

  constructor(
    private readonly flow: Flow,
    private readonly parent?: Scope,
  ) {}

  inner(): Scope {
    return new Scope(this.flow, this);
  }

  find(name: string): Binding | undefined {
    return this.bindings?.get(name) ?? this.parent?.find(name);
  }

  /** The values of each variable that it declares itself. */
  cells(): Map<string, Cell> {
    return new Map([...(this.bindings ?? [])].map(([name, { cell }]) => [name, cell]));
  }

  /** Whether the innermost function declares it. */
  isLocal(name: string): boolean {
    return Boolean(this.bindings?.has(name) || (!this.isFunction && this.parent?.isLocal(name)));
  }

  declare(name: string): Binding {
    let binding = this.bindings?.get(name);
    if (binding) return binding;
    const outer = this.parent?.find(name);
    if (outer) outer.isShadowed = true;
    binding = { cell: this.flow.cell(), references: 0, assignments: 0, isShadowed: false };
    (this.bindings ??= new Map()).set(name, binding);
    return binding;
  }

  /** Lets the code around a block call a function that is declared in it, as sloppy mode does. */
  shareWithOuter(name: string, fn: Value): void {
    if (!this.isFunction) this.parent?.find(name)?.cell.add(fn);
  }

  /** Declares the names in a pattern or a declaration. */
  declareAll(node: Node): void {
    if (node.type === 'Identifier') this.declare(node.name);
    else for (const name of namesIn(node)) this.declare(name);
  }

  /** Declares what these statements declare for their own block. */
  declareLexical(statements: Node[]): void {
    for (const statement of statements) {
      const node = ('declaration' in statement && statement.declaration) || statement;
      if (node.type === 'VariableDeclaration') {
        if (node.kind !== 'var' && !node.declare) this.declareAll(node);
      } else if (node.type === 'ImportDeclaration') {
        for (const { local } of node.specifiers) this.declare(local.name);
      } else if (DECLARES_ID.has(node.type) && 'id' in node && node.id) {
        this.declareAll(node.id);
      }
    }
  }

  /** Declares what the statements under `node` declare for their whole function. */
  hoist(node: Node): void {
    this.isFunction = true;
    if (node.type === 'VariableDeclaration') {
      if (node.kind === 'var' && !node.declare) this.declareAll(node);
    } else if (node.type === 'FunctionDeclaration') {
      // In sloppy mode, a plain function can be called from outside its block.
      if (node.id && !this.find(node.id.name)) this.declare(node.id.name);
    } else if (HOLDS_STATEMENTS.test(node.type)) {
      for (const child of childrenOf(node)) this.hoist(child);
    }
  }
}

const DECLARES_ID = new Set([
  'FunctionDeclaration',
  'ClassDeclaration',
  'TSEnumDeclaration',
  'TSImportEqualsDeclaration',
]);
const HOLDS_STATEMENTS =
  /^(?!Expression|Return|Throw)\w+Statement$|^(Program|SwitchCase|CatchClause|ExportNamedDeclaration)$/;

export function namesIn(node: Node): string[] {
  const inner = node.type === 'TSParameterProperty' ? node.parameter : node;
  return Object.keys(getBindingIdentifiers(inner, false, true));
}
