import fs from 'node:fs';

// On Windows one file has many names, and cannot be replaced while another program has it open.

/** How long to wait after each refusal, in milliseconds. A scanner or an indexer soon lets go. */
const PAUSES = [10, 20, 50, 100, 200, 400, 800, 1600];
const IN_USE = /^(EPERM|EACCES|EBUSY)$/;
const WRITABLE = 0o200;

/** The one name of a file: with no links, and in the letter case that the disk has. */
export function realPath(file: string): string {
  try {
    const real = fs.realpathSync.native(file);
    // A mapped drive keeps its letter, since cmd.exe cannot run in a folder of a share.
    if (!real.startsWith('\\\\')) return real;
  } catch {
    // Some virtual drives cannot tell. If the file is at fault, the next call says so.
  }
  return fs.realpathSync(file).replace(/^[a-z]:/, (drive) => drive.toUpperCase());
}

/** A path that another program spelt, as `realPath` would, where the disk ignores letter case. */
export function respelt(file: string): string {
  const ignoresCase = process.platform === 'win32' || process.platform === 'darwin';
  return ignoresCase && fs.existsSync(file) ? realPath(file) : file;
}

/** Renames `draft` over `file`. */
export function replaceFile(draft: string, file: string): void {
  if (process.platform !== 'win32') return fs.renameSync(draft, file);

  // There, a read-only file cannot be replaced either.
  const mode = fs.statSync(file, { throwIfNoEntry: false })?.mode ?? WRITABLE;
  const isReadOnly = (mode & WRITABLE) === 0;
  if (isReadOnly) fs.chmodSync(file, mode | WRITABLE);
  try {
    patiently(() => fs.renameSync(draft, file));
  } catch (error) {
    if (isReadOnly) fs.chmodSync(file, mode);
    throw error;
  }
}

/** Removes a file or a folder, if it is there. */
export function remove(file: string): void {
  fs.rmSync(file, { recursive: true, force: true, maxRetries: 5 });
}

/** graceful-fs does this too, but only for the asynchronous rename, which a signal could cut short. */
function patiently(work: () => void): void {
  for (const pause of [...PAUSES, undefined]) {
    try {
      return work();
    } catch (error) {
      if (!IN_USE.test((error as NodeJS.ErrnoException).code ?? '')) throw error;
      if (!pause) throw new Error('it is locked, or open in another program', { cause: error });
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}
