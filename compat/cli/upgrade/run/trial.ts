import fs from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { SECTIONS } from '../../project/dependencies';
import { Manifest } from '../../project/manifest';
import { isReadOnly } from '../../project/save';
import { relativePath } from '../../terminal';
import { UserError } from '../../user-error';
import type { Change } from '../draft';
import { isManifest } from '../result';
import { clearDebris } from './debris';
import { install, installerFor, lockFilesOf, type Installer } from './installer';
import type { Ledger } from './ledger';
import { contentOf, putAll, withoutStep, type Content } from './snapshots';
import type { Pending, Snapshot } from './state';

/** The fields of a package.json that a lock file depends on. */
const LOCKED = [...SECTIONS, 'peerDependencies', 'overrides', 'resolutions', 'pnpm', 'engines'];

/**
 * Puts a step on the disk, on trial. The state has all that it takes to undo the step before the
 * first file changes, so the next run can do that if this one is killed.
 */
export class Trial {
  constructor(
    private readonly ledger: Ledger,
    private readonly say: (text: string) => void,
  ) {}

  /** Writes and installs. It says why if that fails, and the step is then still to be undone. */
  async begin(
    title: string,
    changes: Change[],
    log: string,
    signal: AbortSignal,
  ): Promise<string | undefined> {
    const { ledger } = this;
    const manifests = changes.filter(needsInstall).map(({ path }) => ({ path }));
    const locks = [...new Set(installersOf(manifests).flatMap(lockFilesOf))];
    const files = changes.map(({ path, before, after, encode, isNew }) => ({
      path,
      before: isNew ? null : encode(before).toString('base64'),
      after: encode(after).toString('base64'),
    }));
    ledger.checkUnedited([...files.map(({ path }) => path), ...locks]);
    this.checkWritable(files);

    const lockFiles: Snapshot[] = locks.map((path) => ({ path, before: contentOf(path) }));
    const pending = { title, head: ledger.repository.head, files, lockFiles, manifests };
    ledger.update({ pending });
    putAll(new Map(files.map(({ path, after }) => [path, after])));
    const fault = await this.install(pending, log, signal);
    for (const file of lockFiles) file.after = contentOf(file.path);
    ledger.update({ pending });
    return fault;
  }

  /** The files of the step, for the ledger to keep. */
  get files(): string[] {
    const { files, lockFiles } = this.ledger.state.pending!;
    return [...files, ...lockFiles].map(({ path }) => path);
  }

  /** Takes the step out again, if one is on trial, and keeps any edit that was made since. */
  async undo(log: string): Promise<void> {
    const { ledger } = this;
    const { pending } = ledger.state;
    if (!pending) return;
    const { contents, lockFiles } = this.wayBack(pending);
    // From here on, what these hold is an install's doing.
    for (const file of lockFiles) delete file.after;
    ledger.update({ pending });
    const locks = lockFiles.map(({ path, before }): [string, Content] => [path, before]);
    putAll(new Map([...contents, ...locks]));

    const fault = await this.install(pending, log);
    // The install may have laid these out anew.
    const manifests = pending.files.filter(({ path }) => contents.has(path) && isManifest(path));
    putAll(new Map([...locks, ...manifests.flatMap(restorable)]));
    if (fault) {
      throw new UserError(
        `The files are as before the step "${pending.title}", but node_modules may not be: ${fault}. ` +
          `Its output is in ${relativePath(process.cwd(), log)}. Mend that, and run this again to go on.`,
      );
    }
    ledger.update({ pending: undefined });
  }

  /** What each file is to hold without the step, and the lock files that can simply be put back. */
  private wayBack(pending: Pending): { contents: Map<string, Content>; lockFiles: Snapshot[] } {
    const { ledger } = this;
    const uncommitted = ledger.repository.uncommitted();
    const hasMoved = ledger.repository.head !== pending.head;
    const contents = new Map<string, Content>();
    const entangled: string[] = [];
    for (const file of pending.files) {
      // The user has committed the file, or has had git put it back.
      if (!uncommitted.has(file.path) && (hasMoved || contentOf(file.path) !== file.after))
        continue;
      const content = withoutStep(file);
      if (content === undefined) entangled.push(file.path);
      else contents.set(file.path, content);
    }
    if (entangled.length > 0) {
      throw new UserError(
        `The step "${pending.title}" has not passed, and cannot be undone without losing the edits in:\n${ledger.list(entangled)}` +
          'Nothing was put back. Commit everything to keep the step, or stash everything to drop it, and run this again.',
      );
    }

    const isAsBefore = ({ path, before }: Snapshot): boolean =>
      (contents.has(path) ? contents.get(path) : contentOf(path)) === before;
    const isUnedited = ({ path, after }: Snapshot): boolean =>
      (!hasMoved || uncommitted.has(path)) && (after === undefined || after === contentOf(path));
    const fits = pending.files.filter(({ path }) => isManifest(path)).every(isAsBefore);
    return { contents, lockFiles: fits ? pending.lockFiles.filter(isUnedited) : [] };
  }

  private async install(
    pending: Pending,
    log: string,
    signal?: AbortSignal,
  ): Promise<string | undefined> {
    const installers = installersOf(pending.manifests);
    const since = pending.installingSince;
    for (const { manager, folders } of installers) {
      if (!since || manager !== 'npm') continue;
      for (const folder of folders) clearDebris(path.join(folder, 'node_modules'), since);
    }
    for (const installer of installers) {
      this.say(`Installing with ${installer.manager}`);
      pending.installingSince = Date.now();
      this.ledger.update({ pending });
      const fault = await install(installer, { log, signal });
      // npm takes back an install that fails.
      delete pending.installingSince;
      this.ledger.update({ pending });
      if (fault) return fault;
    }
    return undefined;
  }

  private checkWritable(files: Snapshot[]): void {
    const refuse = (isAtFault: (file: Snapshot) => boolean, fault: string, fix: string): void => {
      const found = files.filter(isAtFault).map(({ path }) => path);
      if (found.length === 0) return;
      throw new UserError(
        `These files ${fault}:\n${this.ledger.list(found)}${fix} run this again.`,
      );
    };
    const hasLinks = (file: string): boolean =>
      (fs.lstatSync(file, { throwIfNoEntry: false })?.nlink ?? 1) > 1;
    refuse(
      ({ path, before }) => contentOf(path) !== before,
      'were edited just now',
      'Commit them, and',
    );
    refuse(({ path }) => isReadOnly(path), 'are read-only', 'Make them writable, and');
    refuse(
      ({ path }) => hasLinks(path),
      'have hard links, which would keep the old code',
      'Replace each with a copy, and',
    );
  }
}

function restorable(file: Snapshot): [string, Content][] {
  return withoutStep(file) === file.before ? [[file.path, file.before]] : [];
}

function needsInstall({ path: file, before, after }: Change): boolean {
  if (!isManifest(file)) return false;
  const [old, now] = [before || '{}', after].map((text) => new Manifest(text).fields);
  return LOCKED.some((field) => !isDeepStrictEqual(old![field], now![field]));
}

/** The members of a workspace share one install. */
function installersOf(manifests: Pending['manifests']): Installer[] {
  const all = manifests.map((manifest) => installerFor(path.dirname(manifest.path)));
  const keyOf = ({ manager, lockFile, cwd }: Installer): string =>
    manager === 'pnpm' ? (lockFile ?? cwd) : cwd;
  return [...new Map(all.map((installer) => [keyOf(installer), installer])).values()];
}
