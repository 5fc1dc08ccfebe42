import path from 'node:path';
import { ancestors } from '../project/discover';
import type { Packages } from '../project/packages';
import type { Script } from '../rewrite/script';
import { lower, syntaxOf } from '../rewrite/script/lower';

/** Tools that parse an app's code, each with its first major version that always reads `?.`. */
const PARSERS = new Map([
  ['babel', 7],
  ['babel-cli', 7],
  ['babel-core', 7],
  ['babel-register', 7],
  ['babel-eslint', 10],
  ['typescript', 4],
  ['eslint', 8],
  ['standard', 15],
  ['semistandard', 15],
  ['xo', 1],
  ['nyc', 15],
  ['jest', 26],
  ['jshint', Infinity],
]);

/** A file with a recipe's edits. If the project has an old parser, they bring no newer syntax. */
export function textOf(script: Script, root: string, packages: Packages): string {
  const text = script.toString();
  const isOld = (folder: string): boolean =>
    [...packages.rangesIn(folder).keys()].some((name) => {
      const first = PARSERS.get(name);
      return (
        first && (packages.find(name, path.join(folder, 'package.json')).major ?? first) < first
      );
    });
  const needsLowering = text !== script.editor.text && ancestors(root).some(isOld);
  return needsLowering ? lower(script.path, text, syntaxOf(script)) : text;
}
