import fs from 'node:fs';
import { counted, relativePath, some } from '../terminal';
import { UserError } from '../user-error';
import { byWorkTree, WorkTree } from './git';
import { journalsAround } from './journal';
import type { Rewritten } from '../model';
import { recover, type Recovery } from './recover';
import { writeAll } from './write';

/** Writes the changes, unless that could lose something. `force` writes regardless. */
export function save(changes: Rewritten[], { cwd, force }: { cwd: string; force: boolean }): void {
  const files = changes.map(({ path }) => path);
  const trees = byWorkTree(files, (root) => tolerating(force, () => new WorkTree(root)));
  const held = [...trees].flatMap(
    ([tree, inside]) => tolerating(force, () => tree.holdingWork(inside)) ?? inside,
  );

  function refuse(found: string[], fault: string, fix: string): void {
    if (found.length === 0 || force) return;
    const list = found.map((file) => `  ${relativePath(cwd, file)}\n`).join('');
    throw new UserError(
      `These files ${fault}:\n${list}No file was changed. ${fix}, or add --force.`,
    );
  }
  refuse(held, 'have uncommitted changes', 'Commit or stash them');
  refuse(files.filter(isReadOnly), 'are read-only', 'Make them writable');
  refuse(
    files.filter((file) => (fs.statSync(file, { throwIfNoEntry: false })?.nlink ?? 1) > 1),
    'have hard links, which would keep the old code',
    'Replace each with a copy',
  );

  const forced = new Set(held);
  writeAll(changes, { forced, onReplaced: () => record(trees, forced) });
}

/** Finishes or undoes each write that was killed among these files, and says which. */
export function recoverAround(files: string[], cwd: string): string[] {
  return journalsAround(files).flatMap((journal) => {
    const recovery = recover(journal, (steps) => {
      const own = steps.filter(({ isForced }) => !isForced).map(({ file }) => file);
      record(byWorkTree(own, (root) => tolerating(true, () => new WorkTree(root))));
    });
    return recovery ? describe(recovery, cwd) : [];
  });
}

/** What a command that writes nothing has to say, if a write among these files is unfinished. */
export function unfinishedWrite(files: string[]): string | undefined {
  if (journalsAround(files).length === 0) return undefined;
  return (
    'A write was interrupted, or is still running, so the files may be half rewritten. ' +
    'Run koexist migrate, which finishes or undoes it.'
  );
}

function describe({ outcome, steps, edited, stranded }: Recovery, cwd: string): string {
  const names = (files: string[]): string[] => files.map((file) => relativePath(cwd, file));
  const size = steps.length > 0 ? ` of ${counted(steps.length, 'file')}` : '';
  const done = `${outcome === 'finished' ? 'Finished' : 'Undid'} an interrupted write${size}.`;
  if (stranded.length > 0) {
    const list = names(stranded).map((name) => `  ${name}\n`);
    throw new UserError(
      `${done} These could not be put back without losing an edit, and still hold the rewrite:\n` +
        `${list.join('')}Take it out of them, or run this again to rewrite the rest.`,
    );
  }
  return edited.length > 0 ? `${done} Kept the later edits in ${some(names(edited))}.` : done;
}

/** Without the record, the next run only asks for a commit first. */
function record(trees: Map<WorkTree, string[]>, except = new Set<string>()): void {
  for (const [tree, files] of trees) {
    tolerating(true, () => tree.recordWritten(files.filter((file) => !except.has(file))));
  }
}

export function isReadOnly(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.W_OK);
    // Root may write to any file, so it goes by the mode.
    return process.getuid?.() === 0 && (fs.statSync(file).mode & 0o200) === 0;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== 'ENOENT';
  }
}

function tolerating<Result>(isTolerated: boolean, work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (isTolerated && error instanceof UserError) return undefined;
    throw error;
  }
}
