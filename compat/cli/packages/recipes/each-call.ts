import type { Identifier, Node } from '@babel/types';
import { isMember, keyOf } from '../../analysis/syntax/nodes';
import type { Script } from '../../rewrite/script';
import { usesOfMember, type Imported } from '../../rewrite/script/imported';
import { editOptions, Options } from '../../rewrite/script/options';
import type { Spot, Work } from '../recipe';

/** An expression that stands for a function of the old package. */
export interface Use {
  script: Script;
  node: Node;
  /** Empty for the export itself. */
  member: string;
}

/** Where the app reads the package's function, or one of these members of it. */
export function usesOf(work: Work, members: string[] = []): Use[] {
  return work.importers().flatMap((script) =>
    script.importsOf(work.from.alias).flatMap((imported) => {
      expectPlain(work, script, imported);
      const { tree } = script;
      const isHolder = (node: Node): boolean => {
        const parent = tree.parentOf(node)!;
        return isMember(parent) && parent.object === node && members.includes(keyOf(parent)!);
      };
      return [
        ...imported.uses.filter((node) => !isHolder(node)).map((node) => ({ node, member: '' })),
        ...members.flatMap((member) =>
          usesOfMember(imported, member, tree).map((node) => ({ node, member })),
        ),
      ].map((use) => ({ script, ...use }));
    }),
  );
}

/** Refuses an import whose uses cannot be followed. */
export function expectPlain(work: Work, script: Script, { node, picked }: Imported): void {
  const isDynamic = node.type === 'CallExpression' && node.callee.type === 'Import';
  if (
    isDynamic ||
    node.type.startsWith('Export') ||
    picked.some(({ name }) => name === 'default')
  ) {
    const text = `The calls of ${work.from.alias} cannot be followed from this import. Import it into a variable, and upgrade again.`;
    work.refuse(text, script.spotOf(node));
  }
}

/**
 * Edits the options of a call. `params` names the arguments up to the options. Where the function is
 * passed on and not called, an arrow function takes its place, and makes the same changes.
 */
export function editUse(
  work: Work,
  { script, node }: Use,
  params: string[],
  edit: (options: Options, at: Spot) => void,
): void {
  const at = script.spotOf(node);
  const call = script.callOf(node);
  if (call) return editOptions(script, call, params.length - 1, (options) => edit(options, at));

  const names = params.map((name) => script.freeName(name));
  const options = new Options(script, names.at(-1));
  edit(options, at);
  const code = options.finish();
  if (!code) return;
  const parent = script.tree.parentOf(node)!;
  if (parent.type === 'ExportSpecifier') {
    const text = `${work.from.alias} is exported here, and its calls need other options. Import it where it is called, and upgrade again.`;
    work.refuse(text, at);
  }
  const name = script.editor.original(node);
  const list = names.map((param) => (script.editor.isTyped ? `${param}?: any` : param));
  const arrow = `(${list.join(', ')}) => ${name}(${[...names.slice(0, -1), code].join(', ')})`;
  const isValue = /^(Assignment|Call|Array)Expression$|^(VariableDeclarator|ObjectProperty)$/;
  const key = parent.type === 'ObjectProperty' && parent.shorthand ? `${name}: ` : '';
  script.replace(node, key + (isValue.test(parent.type) ? arrow : `(${arrow})`));
}

/** Drops options that the old release did not know, and that the new one would obey. */
export function dropIgnored(options: Options, ...names: string[]): void {
  options.drop(...names.filter((name) => options.node(name)));
}

/** Where the value of an expression is used: each read of the variable that it fills, or itself. */
export function mentionsOf(node: Node, { tree }: Script): Node[] {
  const parent = tree.parentOf(node)!;
  const isHeld = parent.type === 'VariableDeclarator' && parent.id.type === 'Identifier';
  return isHeld ? tree.readsOf(parent.id as Identifier) : [node];
}
