import path from 'node:path';
import { OWN_ENTRIES } from '../../../project/koexist-source';
import type { Draft } from '../../draft';
import { declaringFolder } from '../declared';
import { Scripts } from '../scripts';
import { mentionOf } from '../unused/mentions';
import { textsUnder } from '../unused/texts';

const KOA = '^3.3.0';
const KOA_TYPES = '^3.0.0';
const TEST_PATH = /(^|[\\/._-])(tests?|specs?|__tests__)[\\/._-]/;
/** As cmd.exe sets it, maybe in the quotes of JSON, and as other shells do. */
const COMPAT_VARIABLES = [
  /\bset +(\\?"|)KOEXIST_COMPAT=[\w,=]*\1 *(?:&&? *)?/gi,
  /\b(?:export )?KOEXIST_COMPAT=[\w,=]*(?: +(?:&& +)?(?=\S))?/g,
];

/** A package.json that names koexist, and the name that it has there. */
export interface Installation {
  root: string;
  alias: string;
}

export function installationsIn({ scope, packages }: Draft): Installation[] {
  return scope.packages.flatMap((root) =>
    packages
      .declaredFor(path.join(root, 'package.json'))
      .filter(({ name }) => name === 'koexist')
      .map(({ alias }) => ({ root, alias })),
  );
}

/** Has `koa` be stock Koa, and `koexist` be what it was, in the package.json and in each import. */
export function installStock({ root, alias }: Installation, draft: Draft): void {
  const scripts = new Scripts(draft);
  const files = draft.scope.targets.filter((file) => declaringFolder(alias, file, draft) === root);
  let isKoa = alias === 'koa';
  let isTyped = false;
  for (const script of scripts.matching(RegExp(`['"\`]${alias}['"\`/]`), files)) {
    for (const imported of script.importsOf(alias)) {
      const { subpath } = imported;
      const name = OWN_ENTRIES.includes(subpath) ? 'koexist' : 'koa';
      if (name !== alias) script.redirect(imported, subpath ? `${name}/${subpath}` : name);
      isKoa ||= name === 'koa';
      isTyped ||= name === 'koa' && script.editor.isTyped;
    }
  }
  scripts.save();

  const entry = RegExp(
    String.raw`(?<![\w@.-])(?<!\w/)${alias}(?=/(${OWN_ENTRIES.join('|')})\b)|(?<=node_modules/)${alias}(?=/dist/)`,
    'g',
  );
  for (const file of textsUnder(root).configuration) {
    const text = draft.read(file)!.replace(entry, 'koexist');
    const isCommands = /(package\.json|Makefile|\.sh)$/.test(file);
    draft.write(file, isCommands ? withoutCompatVariable(text) : text);
  }

  const manifest = draft.manifest(root);
  const section = manifest.sectionOf(alias);
  const source = manifest.ranges.get(alias)!.replace(/^npm:koexist@/, '');
  if (alias !== 'koexist') manifest.replace(alias, 'koexist', source);
  if (isKoa) manifest.add('koa', KOA, section);
  if (isTyped && !manifest.ranges.has('@types/koa'))
    manifest.add('@types/koa', KOA_TYPES, 'devDependencies');
  draft.writeManifest(root, manifest);
}

export function withoutCompatVariable(commands: string): string {
  return COMPAT_VARIABLES.reduce((text, pattern) => text.replace(pattern, ''), commands);
}

/** Drops koexist if nothing uses it, and has it be for development if only tests and scripts do. */
export function settleKoexist(root: string, draft: Draft): void {
  const texts = textsUnder(root);
  const sources = texts.sources.filter((file) => !TEST_PATH.test(path.relative(root, file)));
  if (mentionOf('koexist', { sources, configuration: [] }, draft)) return;

  const manifest = draft.manifest(root);
  const source = manifest.ranges.get('koexist')!;
  manifest.remove('koexist');
  if (mentionOf('koexist', texts, draft)) manifest.add('koexist', source, 'devDependencies');
  draft.writeManifest(root, manifest);
}
