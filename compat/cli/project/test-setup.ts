import { readFileSync } from 'node:fs';
import path from 'node:path';
import { installedFields, positionAt } from './dependencies';
import { decode } from './encoding';

/** A word of a script or of Mocha's configuration, which may name a module to load. */
export interface SetupWord {
  text: string;
  path: string;
  line: number;
  column: number;
}

const FILES = [
  ...['js', 'cjs', 'mjs', 'json', 'jsonc', 'yml', 'yaml'].map((type) => `.mocharc.${type}`),
  'test/mocha.opts',
  'mocha.opts',
  'Makefile',
];
const NAMED_FILE = /--(?:config|opts)[= ]+([\w./-]+)/g;
const COMMENT = /^\s*(#|\/\/).*/gm;

/** Each match of `pattern`, which is global, in a package's scripts and Mocha configuration. */
export function findInSetup(root: string, pattern: RegExp): SetupWord[] {
  const { scripts = {} } = installedFields(root) ?? {};
  const named = [...JSON.stringify(scripts).matchAll(NAMED_FILE)].map(([, name]) => name!);
  const files = new Set([...FILES, ...named].map((name) => path.resolve(root, name)));
  const wordsIn = (file: string, text: string, from = 0, to = Infinity): SetupWord[] =>
    [...text.matchAll(pattern)]
      .filter(({ index }) => from <= index && index < to)
      .map(({ 0: word, index }) => ({ text: word, path: file, ...positionAt(text, index) }));

  const manifest = path.join(root, 'package.json');
  const text = textOf(manifest);
  const sections = ['scripts', 'mocha'].flatMap((key) => {
    // Neither section nests objects, so it ends at the first brace outside a string.
    const found = RegExp(`"${key}"\\s*:\\s*\\{(?:"(?:\\\\.|[^"\\\\])*"|[^"}])*`).exec(text);
    return found ? wordsIn(manifest, text, found.index, found.index + found[0].length) : [];
  });
  const blank = (comment: string): string => comment.replace(/./g, ' ');
  return [
    ...sections,
    ...[...files].flatMap((file) => wordsIn(file, textOf(file).replace(COMMENT, blank))),
  ];
}

function textOf(file: string): string {
  try {
    return decode(readFileSync(file)).text;
  } catch {
    return '';
  }
}
