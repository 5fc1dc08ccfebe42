import { relativePath } from '../terminal';
import { UserError } from '../user-error';
import { byWorkTree, WorkTree } from './git';
import type { Rewritten } from '../model';
import { writeAll } from './write';

/** Writes the changes, unless that could lose uncommitted work. `force` writes regardless. */
export function save(changes: Rewritten[], { cwd, force }: { cwd: string; force: boolean }): void {
  const trees = [...byWorkTree(changes.map(({ path }) => path))].flatMap(([root, files]) => {
    const tree = openTree(root, force);
    return tree ? { tree, files, held: files.filter((file) => tree.holdsWork(file)) } : [];
  });
  const atRisk = trees.flatMap(({ held }) => held);
  if (atRisk.length > 0 && !force) {
    const list = atRisk.map((file) => `  ${relativePath(cwd, file)}\n`).join('');
    throw new UserError(
      `These files have uncommitted changes:\n${list}` +
        'No file was changed. Commit or stash them, or add --force.',
    );
  }

  writeAll(changes);
  for (const { tree, files, held } of trees) {
    try {
      tree.recordWritten(files.filter((file) => !held.includes(file)));
    } catch (error) {
      // The files are written. Without the record, the next run only asks for a commit first.
      if (!(error instanceof UserError)) throw error;
    }
  }
}

function openTree(root: string, force: boolean): WorkTree | undefined {
  try {
    return new WorkTree(root);
  } catch (error) {
    if (force && error instanceof UserError) return undefined;
    throw error;
  }
}
