import fs from 'node:fs';
import path from 'node:path';
import { reasonOf, UserError } from '../user-error';
import type { Rewritten } from '../model';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

interface Staged {
  file: string;
  /** The new content, beside the file. */
  draft: string;
  /** The old content, so that going back takes no disk space. */
  backup: string;
}

/** Changes all of the files, or none: a helper must not be async while its callers are not. */
export function writeAll(changes: Rewritten[]): void {
  const staged: Staged[] = [];
  const replaced: Staged[] = [];
  let current = '';
  // With a listener, a signal waits for this code to end.
  const hold = (): void => {};
  for (const signal of SIGNALS) process.on(signal, hold);

  try {
    for (const change of changes) {
      const entry = namesFor((current = change.path));
      staged.push(entry);
      stage(change, entry);
    }
    for (const entry of staged) {
      fs.renameSync(entry.draft, (current = entry.file));
      replaced.push(entry);
    }
  } catch (error) {
    const stuck = replaced.filter((entry) => !restore(entry));
    discard(staged.filter((entry) => !stuck.includes(entry)));
    const state = stuck.map(({ file, backup }) => `Move ${backup} back to ${file}.`).join(' ');
    throw new UserError(
      `Cannot write ${current}: ${reasonOf(error)}. ${state || 'No file was changed.'}`,
    );
  } finally {
    for (const signal of SIGNALS) process.off(signal, hold);
  }
  discard(staged);
}

function namesFor(file: string): Staged {
  const stem = path.join(path.dirname(file), `.${path.basename(file)}.koexist-${process.pid}`);
  return { file, draft: `${stem}.new`, backup: `${stem}.old` };
}

function stage({ before, after, encode }: Rewritten, { file, draft, backup }: Staged): void {
  const original = fs.readFileSync(file);
  if (!original.equals(encode(before))) throw new Error('it was changed while migrate ran');
  const stats = fs.statSync(file);
  writeLike(stats, draft, encode(after));
  writeLike(stats, backup, original);
}

function writeLike({ mode, uid, gid }: fs.Stats, file: string, bytes: Buffer): void {
  const descriptor = fs.openSync(file, 'wx', 0o600);
  try {
    fs.writeFileSync(descriptor, bytes);
    // Only root can give a file away, and only root's files would lock the owner out.
    if (process.getuid?.() === 0) fs.fchownSync(descriptor, uid, gid);
    fs.fchmodSync(descriptor, mode);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function restore({ file, backup }: Staged): boolean {
  try {
    fs.renameSync(backup, file);
    return true;
  } catch {
    return false;
  }
}

function discard(entries: Staged[]): void {
  for (const file of entries.flatMap(({ draft, backup }) => [draft, backup])) {
    if (fs.existsSync(file)) fs.rmSync(file);
  }
}
