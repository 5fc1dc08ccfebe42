import path from 'node:path';
import { respelt } from './disk';
import { installedFields } from './dependencies';
import { isRecord } from './stored-file';

const ASSIGNMENT = /\bNODE_PATH=(?:"([^"]*)"|'([^']*)'|((?:\$\(pwd\)|[^\s&|"])*))/g;
/** A script may be written for either system. A colon ends a folder, unless it is a drive's. */
const FOLDER = /(?:[a-z]:(?=\\)|[A-Z]:(?=[\\/]))?[^:;]+/g;
const CURRENT_FOLDER = /^(\$\{?(PWD|INIT_CWD)\}?|\$\(pwd\)|`pwd`|%CD%)/i;

/** The folders that NODE_PATH names here, or in the package.json of `root`. */
export function searchPaths(root: string): string[] {
  const own = settingsIn(installedFields(root))
    .flatMap((list) => list.match(FOLDER) ?? [])
    .map((folder) => path.resolve(root, folder.replace(CURRENT_FOLDER, '.')));
  const inherited = (process.env.NODE_PATH ?? '').split(path.delimiter).filter(Boolean);
  return [...new Set([...own, ...inherited.map((folder) => path.resolve(folder))].map(respelt))];
}

/** In scripts, and in the `env` objects of script runners. */
function settingsIn(value: unknown, key?: string): string[] {
  if (isRecord(value)) return Object.keys(value).flatMap((name) => settingsIn(value[name], name));
  if (typeof value !== 'string') return [];
  if (key === 'NODE_PATH') return [value];
  return [...value.matchAll(ASSIGNMENT)].map((match) => match[1] ?? match[2] ?? match[3]!);
}
