import type { Identifier, Node } from '@babel/types';
import { isMember, keyOf, stringOf } from '../../analysis/syntax/nodes';
import type { Tree } from './tree';

/** One `require` or `import` of a package. */
export interface Imported {
  /** The call or the declaration. */
  node: Node;
  /** The string that names the package. */
  specifier: Node;
  /** What follows the package's name, such as `lib/layer`. */
  subpath: string;
  /** The variable that holds the whole export. */
  local?: Identifier;
  /** The expressions that stand for the whole export: each read of `local`, or else the call. */
  uses: Node[];
  /** The names that are picked out of it by a pattern or by `import { name }`. */
  picked: { name: string | undefined; node: Node; uses: Node[] }[];
}

export function importsOf(name: string, tree: Tree): Imported[] {
  return tree.nodes.flatMap((node) => {
    const specifier = specifierOf(node);
    const text = stringOf(specifier);
    if (text !== name && !text?.startsWith(`${name}/`)) return [];
    const subpath = text.slice(name.length + 1);
    return { node, specifier: specifier!, subpath, uses: [], picked: [], ...bound(node, tree) };
  });
}

/** The expressions that stand for one member of the export, however it is taken. */
export function usesOfMember({ uses, picked }: Imported, name: string, tree: Tree): Node[] {
  const read = uses
    .map((use) => tree.parentOf(use)!)
    .filter((parent) => isMember(parent) && uses.includes(parent.object) && keyOf(parent) === name);
  return [...read, ...picked.filter((part) => part.name === name).flatMap((part) => part.uses)];
}

function specifierOf(node: Node): Node | undefined {
  if (/^(Import|ExportNamed|ExportAll)Declaration$/.test(node.type) && 'source' in node)
    return node.source ?? undefined;
  if (node.type === 'TSExternalModuleReference') return node.expression;
  if (node.type !== 'CallExpression') return undefined;
  const { callee } = node;
  const loads =
    callee.type === 'Import' || (callee.type === 'Identifier' && callee.name === 'require');
  return loads ? node.arguments[0] : undefined;
}

function bound(node: Node, tree: Tree): Partial<Imported> {
  const whole = (local: Identifier): Partial<Imported> => ({ local, uses: tree.readsOf(local) });
  const reads = (target: Node): Node[] =>
    target.type === 'Identifier' ? tree.readsOf(target) : [];

  if (node.type === 'ImportDeclaration') {
    const local = node.specifiers.find(({ type }) => type !== 'ImportSpecifier')?.local;
    const picked = node.specifiers.flatMap((part) => {
      if (part.type !== 'ImportSpecifier') return [];
      const name = part.imported.type === 'Identifier' ? part.imported.name : part.imported.value;
      return { name, node: part, uses: reads(part.local) };
    });
    return { ...(local && whole(local)), picked };
  }
  const parent = tree.parentOf(node)!;
  if (parent.type === 'TSImportEqualsDeclaration') return whole(parent.id);
  if (parent.type === 'ExpressionStatement') return {};
  if (parent.type !== 'VariableDeclarator') return { uses: [node] };

  const { id } = parent;
  if (id.type === 'Identifier' && tree.isConstant(id)) return whole(id);
  if (id.type !== 'ObjectPattern') return { uses: [node] };
  const picked = id.properties.map((part) => ({
    name: keyOf(part),
    node: part,
    uses: part.type === 'ObjectProperty' ? reads(part.value) : [],
  }));
  return { picked };
}
