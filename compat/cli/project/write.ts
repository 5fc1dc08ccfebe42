import fs from 'node:fs';
import { replaceFile } from './disk';
import { reasonOf, UserError } from '../user-error';
import type { Rewritten } from '../model';
import { closeJournal, hashOf, journalFor, textOf, type Journal, type Step } from './journal';

/** Those that ask a process to end. */
export const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const;

export interface WriteOptions {
  /** The files that hold uncommitted work, for the journal. */
  forced?: ReadonlySet<string>;
  /** Called once all are replaced, while a kill would still be noticed. */
  onReplaced?(): void;
}

/**
 * Changes all of the files, or none: a helper must not be async while its callers are not. If the
 * process is killed on the way, its journal lets `recover` make that true.
 */
export function writeAll(changes: Rewritten[], { forced, onReplaced }: WriteOptions = {}): void {
  if (changes.length === 0) return;
  const journal = journalFor(
    changes.map(({ path: file, before, after, encode }) => ({
      file,
      before: hashOf(encode(before)),
      after: hashOf(encode(after)),
      isForced: Boolean(forced?.has(file)),
    })),
  );
  // With a listener, a signal waits for this code to end.
  const hold = (): void => {};
  for (const signal of SIGNALS) process.on(signal, hold);
  try {
    open(journal);
    replaceAll(changes, journal);
    onReplaced?.();
    closeJournal(journal);
  } finally {
    for (const signal of SIGNALS) process.off(signal, hold);
  }
}

function open(journal: Journal): void {
  try {
    create(journal.path, Buffer.from(textOf(journal)));
  } catch (error) {
    const isTaken = (error as NodeJS.ErrnoException).code === 'EEXIST';
    if (!isTaken && fs.existsSync(journal.path)) fs.rmSync(journal.path);
    const reason = isTaken ? 'another run is writing here. Wait for it to end' : reasonOf(error);
    throw new UserError(`Cannot write ${journal.path}: ${reason}. No file was changed.`);
  }
}

function replaceAll(changes: Rewritten[], journal: Journal): void {
  const replaced: Step[] = [];
  let current = '';
  try {
    journal.steps.forEach((step, index) => {
      const { after, encode } = changes[index]!;
      const stats = fs.statSync((current = step.file));
      create(step.draft, encode(after), stats);
      create(step.backup, unchanged(step), stats);
    });
    for (const step of journal.steps) {
      current = step.file;
      unchanged(step);
      replaceFile(step.draft, step.file);
      replaced.push(step);
    }
  } catch (error) {
    const isRestored = replaced.map(restore).every(Boolean);
    if (isRestored) closeJournal(journal);
    const state = isRestored
      ? 'No file was changed.'
      : 'Some files are changed. Mend that and run koexist migrate, which puts them back.';
    throw new UserError(`Cannot write ${current}: ${reasonOf(error)}. ${state}`);
  }
}

function unchanged({ file, before }: Step): Buffer {
  const bytes = fs.readFileSync(file);
  if (hashOf(bytes) !== before) throw new Error('it was changed while migrate ran');
  return bytes;
}

function create(file: string, bytes: Buffer, like?: fs.Stats): void {
  const descriptor = fs.openSync(file, 'wx', like ? 0o600 : 0o666);
  try {
    fs.writeFileSync(descriptor, bytes);
    // Only root can give a file away, and only root's files would lock the owner out.
    if (like && process.getuid?.() === 0) fs.fchownSync(descriptor, like.uid, like.gid);
    if (like) fs.fchmodSync(descriptor, like.mode);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function restore({ file, backup, after }: Step): boolean {
  try {
    if (hashOf(fs.readFileSync(file)) !== after) return false;
    replaceFile(backup, file);
    return true;
  } catch {
    return false;
  }
}
