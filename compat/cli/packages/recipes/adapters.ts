import type { Node } from '@babel/types';
import type { Invocation } from '../../analysis/syntax/nodes';
import { remember } from '../../collections';
import type { Script } from '../../rewrite/script';
import type { Imported } from '../../rewrite/script/imported';
import { styleOf } from '../../rewrite/style';
import type { Work } from '../recipe';

/** One place where the app takes the old package's export. */
export interface Use {
  script: Script;
  imported: Imported;
  node: Node;
  /** Set if it calls the export there. */
  call?: Invocation;
}

/** The range starts with `^`. */
export type Release = [name: string, range: string];

const added = new WeakMap<Script, Map<string, string>>();

/** Refuses if there is no import, since code that loads it by a computed name cannot be edited. */
export function usesIn(work: Work): Use[] {
  const { alias } = work.from;
  const scripts = work.importers();
  if (scripts.length === 0) {
    work.refuse(
      `No file imports ${alias} by its name, so its options cannot be kept. Import it by name, or uninstall it if it is unused.`,
    );
  }
  return scripts.flatMap((script) =>
    script.importsOf(alias).flatMap((imported) => {
      if (imported.node.type.startsWith('Export')) refuseUse(work, script, imported.node);
      return imported.uses.map((node) => ({ script, imported, node, call: script.callOf(node) }));
    }),
  );
}

export function refuseUse(work: Work, script: Script, node: Node): never {
  const text = `${work.from.alias} is handed on here, so its options cannot be kept. Call it in the file that imports it, and upgrade again.`;
  work.refuse(text, script.spotOf(node));
}

/** The variable by which a function at the top level can reach the successor, `name`. */
export function localOf({ script, imported }: Use, name: string, wanted: string): string {
  const { local } = imported;
  if (local && script.tree.isTopLevel(local)) return local.name;
  if (local) script.release(local.name);
  return script.need(name, wanted);
}

/**
 * Declares a function at the end of a file, once and in the file's style, and gives its name. Its
 * code has single quotes, semicolons, indents of two spaces, and no type but `: any`.
 */
export function addFunction(
  script: Script,
  wanted: string,
  code: (name: string) => string,
): string {
  const names = added.get(script) ?? new Map<string, string>();
  added.set(script, names);
  return remember(names, wanted, () => {
    const { editor } = script;
    const { quote, semicolon } = styleOf(editor);
    const indent = /\{\r?\n(\t| {4})(?=\w)/.exec(editor.text)?.[1] ?? '  ';
    const name = script.freeName(wanted);
    const lines = code(name)
      .trim()
      .split('\n')
      .map((line) =>
        line
          .replace(/^( {2})+/, (spaces) => indent.repeat(spaces.length / 2))
          .replace(/;$/, semicolon)
          .replaceAll("'", quote)
          .replaceAll(': any', editor.isTyped ? ': any' : ''),
      );
    const gap = /[\r\n]$/.test(editor.text) ? [''] : ['', ''];
    editor.prefix(editor.text.length, [...gap, ...lines, ''].join(editor.lineEnd));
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
