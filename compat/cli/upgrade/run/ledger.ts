import fs from 'node:fs';
import { scopeOf, type Scope } from '../../project/scope';
import { fingerprint } from '../../project/traces/file';
import { outlasting } from '../../project/traces/run';
import { printable, relativePath } from '../../terminal';
import { UserError } from '../../user-error';
import { isInstallersOwn } from './installer';
import { Repository } from './repository';
import { emptyState, readState, statePath, writeState, type Known, type State } from './state';

const MOST_LISTED = 20;

/** Keeps the state on the disk, and knows whose doing each uncommitted change is. */
export class Ledger {
  private constructor(
    readonly root: string,
    readonly repository: Repository,
    readonly state: State,
  ) {}

  static async open(root: string): Promise<Ledger> {
    const repository = new Repository(root);
    const state = readState(root) ?? emptyState();
    if (state.pid && (await isUpgrading(state.pid))) {
      throw new UserError(
        `Process ${state.pid} is upgrading this project. Wait for it to end. ` +
          `If it is some other program, take "pid" out of ${statePath(root)}.`,
      );
    }
    const ledger = new Ledger(root, repository, state);
    ledger.update({ pid: process.pid });
    return ledger;
  }

  update(change: Partial<State>): void {
    writeState(this.root, Object.assign(this.state, change));
  }

  /** The project as it is now. What its tests have made is read, and not rewritten. */
  scope(): Scope {
    const scope = scopeOf([this.root], this.root);
    const made = new Set(this.state.leftovers.flatMap(({ path, hash }) => (hash ? [] : path)));
    return { ...scope, targets: scope.targets.filter((file) => !made.has(file)) };
  }

  /** Takes over what still holds of an earlier run, and refuses a tree with any other change. */
  resume(): void {
    const { state, repository } = this;
    const uncommitted = repository.uncommitted();
    const holds = ({ path, hash }: Known): boolean =>
      uncommitted.has(path) &&
      (hash === undefined ? !uncommitted.get(path)!.isTracked : hash === hashOf(path));
    const written = state.written.filter(holds);
    const leftovers = state.leftovers.filter(holds);
    const known = new Set([...written, ...leftovers].map(({ path }) => path));
    const wasWritten = new Set(state.written.map(({ path }) => path));
    const others: string[] = [];
    for (const [path, { isTracked }] of uncommitted) {
      if (known.has(path)) continue;
      if (isInstallersOwn(path) && !isTracked) leftovers.push({ path });
      else if (state.isTesting && !isTracked && !wasWritten.has(path)) leftovers.push({ path });
      else others.push(path);
    }
    this.refuse(others);

    const isThere = (commit?: string): boolean =>
      commit ? repository.has(commit) : written.length > 0 || Boolean(state.isCommitDue);
    const goesOn = !state.isFinished || written.length > 0;
    const results = state.results.filter(
      ({ status, commit }) => goesOn && status === 'done' && isThere(commit),
    );
    const blamed = results.length > 0 ? state.blamed : [];
    this.update({ isFinished: false, isTesting: false, results, written, leftovers, blamed });
  }

  /** Refuses to write over an edit that was made while the upgrade ran. */
  checkUnedited(files: string[]): void {
    const uncommitted = this.repository.uncommitted();
    const written = new Map(this.state.written.map(({ path, hash }) => [path, hash]));
    this.refuse(
      files.filter((file) => uncommitted.has(file) && written.get(file) !== hashOf(file)),
    );
  }

  /** What `written` is, once these files are kept as they are now. */
  writtenWith(files: string[]): Known[] {
    const uncommitted = this.repository.uncommitted();
    // A team that does not ignore Yarn's cache commits it.
    const installed = [...uncommitted].flatMap(([file, { isTracked }]) =>
      isInstallersOwn(file) && (isTracked || file.endsWith('.zip')) ? file : [],
    );
    const fresh = new Set([...files, ...installed]);
    return [
      ...this.state.written.filter(({ path }) => !fresh.has(path)),
      ...[...fresh].map((path) => ({ path, hash: hashOf(path) })),
    ].filter(({ path }) => uncommitted.has(path));
  }

  /** Notes what the tests leave. It is never removed, since the user may have made it meanwhile. */
  async testing<Answer>(work: () => Promise<Answer>): Promise<Answer> {
    const { state } = this;
    const before = this.repository.uncommitted();
    const earlier = new Set(state.leftovers.map(({ path }) => path));
    this.update({ isTesting: true });
    try {
      return await work();
    } finally {
      const leftovers = [...this.repository.uncommitted()]
        .filter(([path]) => earlier.has(path) || !before.has(path))
        .map(([path, { isTracked }]) => (isTracked ? { path, hash: hashOf(path) } : { path }));
      this.update({ isTesting: false, leftovers });
    }
  }

  list(files: string[]): string {
    const names = files
      .slice(0, MOST_LISTED)
      .map((file) => printable(relativePath(this.root, file)));
    if (files.length > MOST_LISTED) names.push(`and ${files.length - MOST_LISTED} more`);
    return names.map((name) => `  ${name}\n`).join('');
  }

  private refuse(files: string[]): void {
    if (files.length === 0) return;
    throw new UserError(
      `upgrade needs a clean git tree, and these files have uncommitted changes:\n${this.list(files)}` +
        'Commit or stash them, and run this again.',
    );
  }
}

function hashOf(file: string): string {
  return fingerprint(file) ?? 'gone';
}

async function isUpgrading(pid: number): Promise<boolean> {
  if (pid === process.pid || (await outlasting([pid], 0)).length === 0) return false;
  // In a container, the id of a killed run soon goes to another process.
  const line = `/proc/${pid}/cmdline`;
  return !fs.existsSync(line) || fs.readFileSync(line, 'utf8').split('\0').includes('upgrade');
}
