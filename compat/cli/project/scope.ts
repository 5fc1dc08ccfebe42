import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { realPath } from './disk';
import { ancestors, discover, isWithin, projectRoot, resolvePaths } from './discover';
import { UserError } from '../user-error';
import { workspaceRoot } from './workspace';

/** What one run of `check` reads and reports on. All paths are absolute. */
export interface Scope {
  /** Where the baseline and the trace are. */
  root: string;
  /** The files to report on. */
  targets: string[];
  /** Those, and the rest of the project and its workspace, whose code shows what theirs is for. */
  files: string[];
  /** The folders whose package.json is reported on. */
  packages: string[];
  includes(file: string): boolean;
  /** Whether the paths leave out none of the project. */
  isWhole: boolean;
}

export function scopeOf(paths: string[], cwd: string): Scope {
  const given = resolvePaths(paths, cwd);
  const includes = (file: string): boolean => given.some((start) => isWithin(start, file));
  const folders = given.map((start) => (statSync(start).isFile() ? path.dirname(start) : start));
  const root = rootOf(folders, realPath(cwd));
  const isWhole = includes(root);

  const targets = discover(given, cwd).filter((file) => path.basename(file) !== 'package.json');
  const around = [...new Set([root, workspaceRoot(root)])].filter((folder) => !includes(folder));
  const context = around.length > 0 ? discover(around, cwd) : [];
  const owners = new Set([...folders, ...targets.map((file) => path.dirname(file))]);
  const packages = [...new Set([...owners].flatMap(ancestors))].filter(
    (folder) => includes(path.join(folder, 'package.json')) && hasManifest(folder),
  );
  if (targets.length === 0 && packages.length === 0) {
    throw new UserError(`There is no JavaScript or TypeScript in ${given.join(', ')}.`);
  }
  const files = [...new Set([...targets, ...context])].sort();
  return { root, targets, files, packages, includes, isWhole };
}

/** The project that the command is run in, unless the paths lead to another. */
function rootOf(folders: string[], cwd: string): string {
  const holdsAll = (root: string): boolean => folders.every((folder) => isWithin(root, folder));
  const here = projectRoot(cwd);
  if (holdsAll(here) && hasManifest(here)) return here;
  const there = projectRoot(ancestors(folders[0]!).find(holdsAll) ?? folders[0]!);
  return holdsAll(here) && !hasManifest(there) ? here : there;
}

function hasManifest(folder: string): boolean {
  return existsSync(path.join(folder, 'package.json'));
}
