import fs from 'node:fs';
import path from 'node:path';
import { realPath } from './disk';
import { remember } from '../collections';
import { ancestors, isWithin } from './discover';
import { listGit, runGit } from './run-git';
import { Damage, isRecord, readStored, writeStored } from './stored-file';
import { relativePath } from '../terminal';
import { fingerprint } from './traces/file';
import { Tracked } from './tracked';
import { reasonOf, UserError } from '../user-error';

const FORMAT = { version: 1, remedy: 'Delete it.' };
const RECORD = 'koexist-migrate.json';

/** A git work tree, which can bring a committed file back. None of its programs is run. */
export class WorkTree {
  readonly root: string;
  private readonly tracked: Tracked;
  /** Kept in git's own folder, where it is in nobody's way. */
  private readonly recordPath: string;
  /** The fingerprint of each file as migrate last wrote it. */
  private readonly written: Record<string, unknown>;

  /** The tree that `folder` is in. */
  constructor(private readonly folder: string) {
    const parse = (...args: string[]): string =>
      this.ask(() => runGit(folder, ['rev-parse', ...args]).replace(/\n$/, ''));
    const top = realPath(parse('--show-toplevel'));
    // Git calls a mapped drive by the name of its share.
    this.root = isWithin(top, folder) ? top : realPath(path.resolve(folder, parse('--show-cdup')));
    this.tracked = this.ask(() => new Tracked(this.root));
    this.recordPath = path.resolve(folder, parse('--git-path', RECORD));
    this.written = readStored(this.recordPath, FORMAT, parseRecord) ?? {};
  }

  tracks(file: string): boolean {
    return this.tracked.has(this.nameOf(file));
  }

  /** The files that are modified, deleted or untracked. A clean tree has none. */
  uncommitted(): string[] {
    const names = this.ask(() => [
      ...this.tracked.modified(),
      ...listGit(this.root, ['ls-files', '-z', '--others', '--exclude-standard']),
    ]);
    return [...new Set(names)].sort().map((name) => path.join(this.root, name));
  }

  /** The files whose writing could lose work that exists nowhere else. */
  holdingWork(files: string[]): string[] {
    const names = files.map((file) => this.nameOf(file));
    const modified = new Set(this.ask(() => this.tracked.modified(names)));
    return files.filter(
      (file, at) => modified.has(names[at]!) && this.written[names[at]!] !== fingerprint(file),
    );
  }

  /** Notes that all that is uncommitted in these files is migrate's own doing. */
  recordWritten(files: string[]): void {
    const current = Object.entries(this.written).filter(
      ([name, hash]) => fingerprint(path.join(this.root, name)) === hash,
    );
    const fresh = files.map((file) => [this.nameOf(file), fingerprint(file)]);
    const record = { version: FORMAT.version, files: Object.fromEntries([...current, ...fresh]) };
    writeStored(this.recordPath, `${JSON.stringify(record, null, 2)}\n`);

    // A run that was killed here left its draft.
    const folder = path.dirname(this.recordPath);
    for (const name of fs.readdirSync(folder)) {
      if (name.startsWith(RECORD) && name.endsWith('.tmp')) fs.rmSync(path.join(folder, name));
    }
  }

  private nameOf(file: string): string {
    return relativePath(this.root, file).normalize();
  }

  private ask<Answer>(question: () => Answer): Answer {
    try {
      return question();
    } catch (error) {
      throw new UserError(
        `Cannot tell whether ${this.folder} has uncommitted changes: ${reasonOf(error)}. ` +
          'No file was changed. Mend that, or add --force.',
      );
    }
  }
}

/** The folders at or above `folder` that may be the root of a work tree, the nearest first. */
export function workTreeRoots(folder: string): string[] {
  return ancestors(folder).filter((dir) => {
    const git = path.join(dir, '.git');
    if (!fs.existsSync(git)) return false;
    // An installer of hooks makes a .git folder with nothing else in it.
    const isRepository = ['HEAD', 'objects'].some((name) => fs.existsSync(path.join(git, name)));
    return isRepository || fs.statSync(git).isFile();
  });
}

/** The files that are in git, by the nearest tree that tracks them. A submodule has its own. */
export function byWorkTree(
  files: string[],
  open: (root: string) => WorkTree | undefined = (root) => new WorkTree(root),
): Map<WorkTree, string[]> {
  const trees = new Map<string, WorkTree | undefined>();
  const treeAt = (root: string): WorkTree | undefined => remember(trees, root, () => open(root));
  const groups = new Map<WorkTree, string[]>();
  for (const file of files) {
    const roots = workTreeRoots(path.dirname(file));
    const root = roots.find((each) => treeAt(each)?.tracks(file)) ?? roots[0];
    const tree = root && treeAt(root);
    if (tree) remember(groups, tree, () => []).push(file);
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
