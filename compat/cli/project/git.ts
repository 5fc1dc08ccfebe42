import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { remember } from '../collections';
import { ancestors } from './discover';
import { Damage, isRecord, readStored, writeStored } from './stored-file';
import { relativePath } from '../terminal';
import { fingerprint } from './traces/file';
import { UserError } from '../user-error';

const FORMAT = { version: 1, remedy: 'Delete it.' };

/** A git work tree, which can bring a committed file back. */
export class WorkTree {
  private readonly modified: Set<string>;
  /** Kept in git's own folder, where it is in nobody's way. */
  private readonly recordPath: string;
  /** The fingerprint of each file as migrate last wrote it. */
  private readonly written: Record<string, unknown>;

  constructor(private readonly root: string) {
    const status = this.git('status', '--porcelain', '-z', '--untracked-files=no', '--no-renames');
    this.modified = new Set(status.split('\0').map((entry) => entry.slice(3).normalize()));
    const record = this.git('rev-parse', '--git-path', 'koexist-migrate.json').trim();
    this.recordPath = path.resolve(root, record);
    this.written = readStored(this.recordPath, FORMAT, parseRecord) ?? {};
  }

  /** Whether writing the file could lose work that exists nowhere else. */
  holdsWork(file: string): boolean {
    const name = this.nameOf(file);
    return this.modified.has(name) && this.written[name] !== fingerprint(file);
  }

  /** Notes that all that is uncommitted in these files is migrate's own doing. */
  recordWritten(files: string[]): void {
    const current = Object.entries(this.written).filter(([name]) => this.modified.has(name));
    const fresh = files.map((file) => [this.nameOf(file), fingerprint(file)]);
    const record = { version: FORMAT.version, files: Object.fromEntries([...current, ...fresh]) };
    writeStored(this.recordPath, `${JSON.stringify(record, null, 2)}\n`);
  }

  private nameOf(file: string): string {
    return relativePath(this.root, file).normalize();
  }

  private git(...args: string[]): string {
    // A repository can name any program as its file monitor, and the command runs no user code.
    const options = ['-c', 'core.fsmonitor=false', '--no-optional-locks'];
    const { status, stdout, stderr, error } = spawnSync('git', [...options, ...args], {
      cwd: this.root,
      encoding: 'utf8',
      maxBuffer: Infinity,
    });
    if (status === 0) return stdout;
    const reason = error ? 'git could not be started' : stderr.split('\n', 1)[0];
    throw new UserError(
      `Cannot tell whether ${this.root} has uncommitted changes: ${reason}. ` +
        'No file was changed. Mend that, or add --force.',
    );
  }
}

/** The files that are in git, by the root of their work tree. A submodule has its own. */
export function byWorkTree(files: string[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const file of files) {
    const root = ancestors(path.dirname(file)).find((dir) => existsSync(path.join(dir, '.git')));
    if (root) remember(groups, root, () => []).push(file);
  }
  return groups;
}

function parseRecord(
  text: string,
  checkVersion: (version: unknown) => void,
): Record<string, unknown> {
  const json: unknown = JSON.parse(text);
  const { version, files } = isRecord(json) ? json : ({} as Record<string, unknown>);
  checkVersion(version);
  if (!isRecord(files)) throw new Damage('its list of files is not valid');
  return files;
}
