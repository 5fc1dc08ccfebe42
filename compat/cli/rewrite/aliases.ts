import {
  isFunction,
  type Function as FunctionNode,
  type Node,
  type VariableDeclaration,
  type VariableDeclarator,
} from '@babel/types';
import { childrenOf } from '../analysis/syntax/nodes';
import { rebindsThis, variablesIn } from './context-name';
import { spanOf, type Editor } from './editor';
import { removeItem, removeStatement } from './removal';

/** A name such as `query` or `Self` says more than `this` would. */
const ONLY_FOR_THIS = /^_*(self|that|this|me)_*$/;

/** The `count`th declaration of `name` in a file, which is still that one after other edits. */
export type AliasKey = `${string}:${number}`;

/** A `var self = this` or a `var self = ctx`, in the function whose `this` or parameter that is. */
interface Alias {
  key: AliasKey;
  declarator: VariableDeclarator;
  declaration: VariableDeclaration;
  block: Node;
  owner: FunctionNode;
}

/** How each variable that may stand for `this` is declared and used before a rewrite. */
export function aliasesOfThis(editor: Editor): Map<AliasKey, { isNeeded: boolean }> {
  const aliases = aliasesIn(editor).filter(({ declarator }) => isThis(declarator.init!));
  return new Map(aliases.map((alias) => [alias.key, { isNeeded: crossesThis(alias) }]));
}

/** Removes the aliases that the rewrite has made pointless, and leaves those that always were. */
export function removeAliases(before: ReturnType<typeof aliasesOfThis>, editor: Editor): void {
  const emptied = new Set<Node>();
  for (const alias of aliasesIn(editor)) {
    const { key, declarator, declaration } = alias;
    const init = declarator.init!;
    if (!before.has(key) || emptied.has(declaration) || !isOnlyRead(alias, editor)) continue;
    const isPointless = isThis(init)
      ? ONLY_FOR_THIS.test(nameOf(declarator)) && before.get(key)!.isNeeded && !crossesThis(alias)
      : isBoundOnce(editor.original(init), alias.owner);
    if (!isPointless) continue;

    const target = editor.original(init);
    for (const { node, parent, name } of usesOf(alias)) {
      const isShorthand = parent.type === 'ObjectProperty' && parent.shorthand;
      editor.replace(spanOf(node), isShorthand ? `${name}: ${target}` : target);
    }
    const { declarations } = declaration;
    if (declarations.length > 1) removeItem(declarator, declarations, editor);
    else removeStatement(declaration, editor);
    emptied.add(declaration);
  }
}

function aliasesIn({ ast }: Editor): Alias[] {
  const aliases: Alias[] = [];
  const counts = new Map<string, number>();
  function visit(node: Node, block: Node, owner?: FunctionNode): void {
    for (const child of childrenOf(node)) {
      if (node.type === 'VariableDeclaration' && child.type === 'VariableDeclarator') {
        const name = nameOf(child);
        const count = (counts.get(name) ?? 0) + 1;
        counts.set(name, count);
        const isCopy = /^(ThisExpression|Identifier)$/.test(child.init?.type ?? '');
        if (name && isCopy && owner && block.type === 'BlockStatement') {
          aliases.push({
            key: `${name}:${count}`,
            declarator: child,
            declaration: node,
            block,
            owner,
          });
        }
      }
      visit(child, node, isFunction(node) ? node : owner);
    }
  }
  visit(ast.program, ast.program);
  return aliases;
}

function nameOf({ id }: VariableDeclarator): string {
  return id.type === 'Identifier' && !id.typeAnnotation ? id.name : '';
}

function isThis(node: Node): boolean {
  return node.type === 'ThisExpression';
}

function usesOf({ declarator, owner }: Alias): ReturnType<typeof variablesIn> {
  const name = nameOf(declarator);
  return variablesIn(owner).filter((each) => each.name === name && each.node !== declarator.id);
}

function isBoundOnce(name: string, fn: FunctionNode): boolean {
  const bindings = variablesIn(fn).filter((each) => each.name === name && each.isBound);
  return bindings.length === 1 && bindings[0]!.parent === fn;
}

/** Whether its name means its first value everywhere, and in no type or JSX tag. */
function isOnlyRead(alias: Alias, editor: Editor): boolean {
  const { declarator, block, owner } = alias;
  const hidden = new RegExp(
    `(typeof\\s+|<)${nameOf(declarator).replaceAll('$', '\\$')}\\b|\\beval\\(`,
  );
  return (
    !hidden.test(editor.original(owner)) &&
    usesOf(alias).every(
      ({ node, isBound }) => !isBound && node.start! >= declarator.end! && node.end! <= block.end!,
    )
  );
}

/** Whether it is used where `this` is another. */
function crossesThis(alias: Alias): boolean {
  const uses = new Set<Node>(usesOf(alias).map(({ node }) => node));
  const crosses = (node: Node, isInside: boolean): boolean =>
    uses.has(node)
      ? isInside
      : childrenOf(node).some((child) => crosses(child, isInside || rebindsThis(node, child)));
  return crosses(alias.block, false);
}
