import {
  isBinding,
  isFunction,
  isReferenced,
  type Function as FunctionNode,
  type Node,
} from '@babel/types';
import { CONTEXT_NAME } from '../analysis/models/context';
import { childrenOf } from '../analysis/syntax/nodes';

export interface Variable {
  name: string;
  node: Node;
  parent: Node;
  /** It is declared or assigned here, not read. */
  isBound: boolean;
}

/** Every mention of a variable under `root`, less those under a node that `skips` picks. */
export function variablesIn(root: Node, skips?: (node: Node) => boolean): Variable[] {
  const found: Variable[] = [];
  function visit(node: Node, parent?: Node, grandparent?: Node): void {
    if (node.type === 'Identifier' && parent) {
      // Babel takes the operand of `typeof` or `!` for a binding, as it does that of `delete`.
      const isBound = parent.type !== 'UnaryExpression' && isBinding(node, parent, grandparent);
      if (isBound || isReferenced(node, parent, grandparent))
        found.push({ name: node.name, node, parent, isBound });
    }
    if (!parent || !skips?.(node)) for (const child of childrenOf(node)) visit(child, node, parent);
  }
  visit(root);
  return found;
}

/** Whether `child` has another `this` than the node that it is directly in. */
export function rebindsThis(parent: Node, child: Node): boolean {
  if (parent.type === 'ArrowFunctionExpression') return false;
  if (parent.type === 'StaticBlock') return true;
  const isMemberOfItsOwn = isFunction(parent) || /^Class\w*Property$/.test(parent.type);
  return (
    isMemberOfItsOwn && !('key' in parent && parent.key === child) && child.type !== 'Decorator'
  );
}

/** Whether a function reads its own `this`, `arguments` or `new.target`. */
export function readsOwn(fn: FunctionNode, what: 'this' | 'arguments'): boolean {
  const reads = (node: Node): boolean =>
    (what === 'this'
      ? node.type === 'ThisExpression'
      : node.type === 'MetaProperty' || (node.type === 'Identifier' && node.name === what)) ||
    childrenOf(node).some((child) => !rebindsThis(node, child) && reads(child));
  return [...fn.params, fn.body].some(reads);
}

/** A name for the context that means nothing else in the function, and that the app knows as one. */
export function freeContextName(fn: FunctionNode): string {
  for (let attempt = 0; ; attempt++) {
    const name = ['ctx', 'context'][attempt] ?? `ctx${attempt}`;
    const hasItsOwn = (node: Node): boolean =>
      isFunction(node) &&
      node.params.some((param) => param.type === 'Identifier' && param.name === name) &&
      (node.type !== 'ArrowFunctionExpression' || !readsOwn(node, 'this'));
    if (!variablesIn(fn, hasItsOwn).some((variable) => variable.name === name)) return name;
  }
}

/** A `const ctx = this` that the parameter can replace. */
export function contextAlias(fn: FunctionNode): { statement: Node; name: string } | undefined {
  for (const statement of fn.body.type === 'BlockStatement' ? fn.body.body : []) {
    if (statement.type !== 'VariableDeclaration' || statement.declarations.length > 1) continue;
    const { id, init } = statement.declarations[0]!;
    if (init?.type !== 'ThisExpression' || id.type !== 'Identifier' || id.typeAnnotation) continue;
    const { name } = id;
    const bindings = variablesIn(fn).filter((other) => other.name === name && other.isBound);
    if (CONTEXT_NAME.test(name) && bindings.length === 1) return { statement, name };
  }
  return undefined;
}
