import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { GitError, listGit, runGit } from './run-git';

/** A file as git's index has it. */
interface Entry {
  name: string;
  mode: string;
  hash: string;
  /** A sparse checkout leaves such a file out. */
  isSkipped: boolean;
}

const SUBMODULE = '160000';

/**
 * The files that git tracks in one work tree, by their names in it. `git status` is not asked: it
 * runs filters, and overlooks what is marked `skip-worktree` or `assume-unchanged`.
 */
export class Tracked {
  private readonly entries = new Map<string, Entry>();
  private readonly staged: Set<string>;
  private stamps: Map<string, string> | undefined = undefined;

  constructor(private readonly root: string) {
    for (const line of listGit(root, ['ls-files', '-z', '--stage', '-t'])) {
      const [, tag, mode = '', hash = '', name = ''] = /^(.) (\d+) (\w+) \d\t(.*)/s.exec(line)!;
      // On macOS, git and the file system can spell an accent in different code points.
      this.entries.set(name.normalize(), { name, mode, hash, isSkipped: tag === 'S' });
    }
    const staged = hasCommit(root)
      ? listGit(root, ['diff-index', '-z', '--cached', '--name-only', 'HEAD', '--'])
      : [...this.entries.keys()];
    this.staged = new Set(staged.map((name) => name.normalize()));
  }

  has(name: string): boolean {
    return this.entries.has(name) || this.staged.has(name);
  }

  /** Those of the names, or of all, whose content is not that of the last commit. */
  modified(names = [...new Set([...this.entries.keys(), ...this.staged])]): string[] {
    const unlike = names
      .flatMap((name) => this.entries.get(name) ?? [])
      .filter((entry) => !this.isStoredAsItIs(entry));
    const edited = new Set(unlike.filter(this.differsOnceConverted(unlike)));
    return names.filter((name) => this.staged.has(name) || edited.has(this.entries.get(name)!));
  }

  private isStoredAsItIs({ name, mode, hash, isSkipped }: Entry): boolean {
    if (mode === SUBMODULE) return true;
    const file = path.join(this.root, name);
    const stats = statsOf(file);
    if (!stats) return isSkipped;
    if (stats.isSymbolicLink()) return isBlob(targetOf(file), hash);
    return stats.isFile() && isBlob(fs.readFileSync(file), hash);
  }

  /** Git converts line ends, `$Id$` and encodings itself. Only a filter is another program. */
  private differsOnceConverted(entries: Entry[]): (entry: Entry) => boolean {
    const names = entries
      .map(({ name }) => name)
      .filter((name) => statsOf(path.join(this.root, name))?.isFile());
    if (names.length === 0) return () => true;
    const filtered = this.withFilter(names);
    const plain = names.filter((name) => !filtered.has(name));
    const input = plain.map(
      (name) => `"${name.replace(/["\\]/g, '\\$&').replace(/\n/g, '\\n')}"\n`,
    );
    const hashes = runGit(this.root, ['hash-object', '--stdin-paths'], input.join('')).split('\n');
    const converted = new Map(plain.map((name, index) => [name, hashes[index]]));
    return ({ name, hash }) =>
      filtered.has(name) ? this.wasTouched(name) : converted.get(name) !== hash;
  }

  private withFilter(names: string[]): Set<string> {
    const input = names.map((name) => `${name}\0`).join('');
    const output = runGit(this.root, ['check-attr', '-z', '--stdin', 'filter'], input);
    const answers = [...output.matchAll(/([^\0]*)\0filter\0([^\0]*)\0/g)];
    return new Set(answers.flatMap(([, name, value]) => (value === 'unspecified' ? [] : name!)));
  }

  /** Whether its time or size has changed since git last saw that it was as in the index. */
  private wasTouched(name: string): boolean {
    this.stamps ??= stampsIn(this.root);
    const { mtimeNs, size } = fs.statSync(path.join(this.root, name), { bigint: true });
    return this.stamps.get(name) !== `${mtimeNs / 10n ** 9n}:${mtimeNs % 10n ** 9n} ${size}`;
  }
}

function stampsIn(root: string): Map<string, string> {
  const entry = /([^\0]*)\0 {2}ctime: .*\n {2}mtime: (.*)\n.*\n.*\n {2}size: (\d+).*\n/g;
  const entries = [...runGit(root, ['ls-files', '-z', '--debug']).matchAll(entry)];
  return new Map(entries.map(([, name, time, size]) => [name!, `${time} ${size}`]));
}

function hasCommit(root: string): boolean {
  try {
    return runGit(root, ['rev-parse', '--quiet', '--verify', 'HEAD']) !== '';
  } catch (error) {
    if (error instanceof GitError) return false;
    throw error;
  }
}

function isBlob(bytes: Buffer, hash: string): boolean {
  const digest = createHash(hash.length === 40 ? 'sha1' : 'sha256');
  return digest.update(`blob ${bytes.length}\0`).update(bytes).digest('hex') === hash;
}

/** Git keeps a link's target with forward slashes. */
function targetOf(link: string): Buffer {
  if (path.sep === '/') return fs.readlinkSync(link, 'buffer');
  return Buffer.from(fs.readlinkSync(link).replaceAll(path.sep, '/'));
}

function statsOf(file: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(file);
  } catch {
    return undefined;
  }
}
