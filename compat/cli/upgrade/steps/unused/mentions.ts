import path from 'node:path';
import { isCallExpression, type Node } from '@babel/types';
import { stringOf } from '../../../analysis/syntax/nodes';
import type { Spot } from '../../../packages/recipe';
import { installedFields, positionAt, SECTIONS } from '../../../project/dependencies';
import { isRecord } from '../../../project/stored-file';
import type { Draft } from '../../draft';
import { Scripts } from '../scripts';
import { modulePattern } from './setup';
import type { Texts } from './texts';

const COMMENT = /^\s*(#|\/\/).*/gm;
/** The parts of a package.json that name a package without loading it. */
const ONLY_NAMES = [...SECTIONS, 'name', 'description', 'keywords', 'overrides', 'resolutions'];

/** The first place that may load a module. In doubt, any mention of its name does. */
export function mentionOf(name: string, texts: Texts, draft: Draft): Spot | undefined {
  const module = modulePattern(name);
  const quoted = RegExp(`['"\`]${module}['"\`]`);
  const scripts = new Scripts(draft);
  for (const file of texts.sources) {
    const text = draft.read(file)!;
    const [script] = scripts.matching(RegExp(module), [file]);
    const isWord = RegExp(String.raw`^${module}$|(^|\s)(-r|--require)[= ]${module}`);
    const node = script?.tree.nodes.find((each) => isWord.test(stringOf(each) ?? ''));
    if (node) return script!.spotOf(node);
    if (!script && quoted.test(text)) return spotOf(file, text, quoted);
  }
  const word = RegExp(String.raw`(?<![\w@.-])(?<!\w/)${module}|node_modules/${module}`);
  for (const file of texts.configuration) {
    const text = draft.read(file)!;
    const isManifest = path.basename(file) === 'package.json';
    if (word.test(isManifest ? withoutNames(text) : text.replace(COMMENT, '')))
      return spotOf(file, text, word);
  }
  return undefined;
}

/** Whether a `require` with a computed name could give this package, as `'koa-' + name` can. */
export function mayBeComputed(name: string, { sources }: Texts, draft: Draft): boolean {
  const starts = (node: Node): string | undefined => {
    if (node.type === 'BinaryExpression') return starts(node.left);
    return node.type === 'TemplateLiteral' ? node.quasis[0]!.value.raw : stringOf(node);
  };
  const mayGive = (node: Node): boolean => {
    if (!isCallExpression(node) || !node.arguments[0] || stringOf(node.arguments[0])) return false;
    const { callee } = node;
    const loads = callee.type === 'Import' || ('name' in callee && callee.name === 'require');
    // A whole name would be a mention.
    const start = starts(node.arguments[0]);
    return loads && (start ? name.startsWith(start) : name.startsWith('koa-') && isPrefixed);
  };
  const isPrefixed = sources.some((file) => /['"`]koa-(['"]|\$\{)/.test(draft.read(file)!));
  return new Scripts(draft)
    .matching(/\b(require|import)\s*\((?!\s*(['"])[^'"]*\2\s*\))/, sources)
    .some(({ tree }) => tree.nodes.some(mayGive));
}

/** The installed package, if any, that expects the app to bring this one. */
export function peerOf(name: string, root: string, { packages }: Draft): string | undefined {
  return packages.declaredFor(path.join(root, 'package.json')).find(({ folder }) => {
    const peers = folder && installedFields(folder)?.peerDependencies;
    return isRecord(peers) && name in peers;
  })?.alias;
}

function withoutNames(text: string): string {
  try {
    const entries = Object.entries(JSON.parse(text) as object);
    return JSON.stringify(entries.filter(([key]) => !ONLY_NAMES.includes(key)));
  } catch {
    return text;
  }
}

function spotOf(file: string, text: string, pattern: RegExp): Spot {
  return { path: file, line: positionAt(text, text.search(pattern)).line };
}
