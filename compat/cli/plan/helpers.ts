import path from 'node:path';
import type { Packages } from '../project/packages';

/**
 * The files that cannot import koexist although others can, as in a workspace that does not hoist
 * it. Where none can, it is yet to be installed, and the command says so.
 */
export function filesWithoutHelpers(files: string[], packages: Packages): Set<string> {
  const byFolder = new Map(files.map((file) => [path.dirname(file), file]));
  const without = new Set([...byFolder.values()].filter((file) => !packages.koexistFor(file)));
  if (without.size === byFolder.size) return new Set();
  return new Set(files.filter((file) => without.has(byFolder.get(path.dirname(file))!)));
}
