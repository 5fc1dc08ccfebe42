import type { Node } from '@babel/types';
import { remember } from '../../collections';
import type { Script } from '../../rewrite/script';
import { appendFunction } from '../../rewrite/script/append';
import type { Work } from '../recipe';
import { usesOf, type Use } from './each-call';

/** The range starts with `^`. */
export type Release = [name: string, range: string];

const added = new WeakMap<Script, Map<string, string>>();

/** For a package whose every call has to be edited, which one loaded by a computed name cannot be. */
export function everyUseOf(work: Work, members?: string[]): Use[] {
  if (work.importers().length > 0) return usesOf(work, members);
  work.refuse(
    `No file imports ${work.from.alias} by its name, so its options cannot be kept. Import it by name, or uninstall it if it is unused.`,
  );
}

export function refuseUse(work: Work, script: Script, node: Node): never {
  const text = `${work.from.alias} is handed on here, so its options cannot be kept. Call it in the file that imports it, and upgrade again.`;
  work.refuse(text, script.spotOf(node));
}

/** The variable by which a function at the top level can reach the successor, `name`. */
export function localOf({ script, node }: Use, name: string, wanted: string): string {
  if (node.type !== 'Identifier') return script.need(name, wanted);
  if (script.tree.isTopLevel(node)) return node.name;
  script.release(node.name);
  return script.need(name, wanted);
}

/** Has a use call another function. */
export function replaceUse({ script, node }: Use, name: string): void {
  const parent = script.tree.parentOf(node)!;
  const isShorthand = parent.type === 'ObjectProperty' && parent.shorthand;
  script.replace(node, isShorthand ? `${script.editor.original(node)}: ${name}` : name);
}

/** Declares a function at the end of a file, once, and gives its name. */
export function addFunction(
  script: Script,
  wanted: string,
  code: (name: string) => string,
): string {
  const names = added.get(script) ?? new Map<string, string>();
  added.set(script, names);
  return remember(names, wanted, () => {
    const name = script.freeName(wanted);
    appendFunction(script, code(name));
    return name;
  });
}

/** Gives the name to import it by, which is an alias if the app has another major of it. */
export function addPackage(work: Work, [name, range]: Release): string {
  const major = parseInt(range.slice(1));
  const { isDeclared, major: present = major } = work.find(name);
  const { manifest } = work;
  if (isDeclared && present !== major) {
    manifest.add(`${name}${major}`, `npm:${name}@${range}`);
    return `${name}${major}`;
  }
  manifest.add(name, manifest.ranges.get(name) ?? range, manifest.sectionOf(work.from.alias));
  return name;
}

/** Adds a package and imports it. Gives the variable. */
export function needPackage(work: Work, script: Script, release: Release, wanted: string): string {
  return script.need(addPackage(work, release), wanted);
}

export function needCo(work: Work, script: Script): string {
  return needPackage(work, script, ['co', '^4.6.0'], 'co');
}
