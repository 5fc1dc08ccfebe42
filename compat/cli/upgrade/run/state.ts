import fs from 'node:fs';
import path from 'node:path';
import { Damage, isRecord, readStored, writeStored } from '../../project/stored-file';
import { TRACE_FOLDER } from '../../project/traces/file';
import { relativePath } from '../../terminal';
import { reasonOf, UserError } from '../../user-error';
import type { Result } from '../result';

const FORMAT = {
  version: 1,
  remedy: 'Review the changes with git, commit or drop them, install, and delete this file.',
};

/** A file of an unfinished step. Its contents are in Base64, and null where there is no file. */
export interface Snapshot {
  path: string;
  before: string | null;
  /** Nothing for a lock file that an install is still to write. */
  after?: string | null;
}

/** A step that may be on the disk, and has not passed. */
export interface Pending {
  title: string;
  /** The commit that was checked out. */
  head: string;
  files: Snapshot[];
  lockFiles: Snapshot[];
  /** The package.json files whose dependencies it changes. */
  manifests: { path: string }[];
  /** When an install began that has not ended. */
  installingSince?: number;
}

/** A file that differs from the last commit. Without a hash, it may hold anything. */
export interface Known {
  path: string;
  hash?: string;
}

/** An assumption that failed the tests, in a form that outlasts edits to its file. */
export interface Blamed {
  path: string;
  /** Nothing if they fail with any rewrite of the file. */
  subject?: string;
}

/** All that the next run needs to go on from here. Each `path` is stored relative to the root. */
export interface State {
  /** Of the run that is going on, or that was killed. */
  pid?: number;
  isFinished: boolean;
  results: Result[];
  /** What the steps that passed have changed, and is not committed. */
  written: Known[];
  /** What the tests left behind. */
  leftovers: Known[];
  /** The tests may have left more than is listed. */
  isTesting?: boolean;
  /** The last result is still to be committed. */
  isCommitDue?: boolean;
  blamed: Blamed[];
  pending?: Pending;
}

export function emptyState(): State {
  return { isFinished: false, results: [], written: [], leftovers: [], blamed: [] };
}

/** Where the state, the logs and the summary are kept. */
export function upgradeFolder(root: string): string {
  return path.join(root, TRACE_FOLDER, 'upgrade');
}

export function statePath(root: string): string {
  return path.join(upgradeFolder(root), 'state.json');
}

export function readState(root: string): State | undefined {
  return readStored(statePath(root), FORMAT, (text, checkVersion) => {
    const json: unknown = JSON.parse(text, (key, value) =>
      key === 'path' && typeof value === 'string' ? path.resolve(root, value) : value,
    );
    const { version, ...state } = isRecord(json) ? json : ({} as Record<string, unknown>);
    checkVersion(version);
    const { results, written, leftovers, blamed, pending } = state;
    if (!isListOf(results, isResult)) throw new Damage('its list of steps is not valid');
    if (![written, leftovers, blamed].every((list) => isListOf(list, hasPath))) {
      throw new Damage('its lists of files are not valid');
    }
    if (pending !== undefined && !isPending(pending))
      throw new Damage('its unfinished step is not valid');
    return state as unknown as State;
  });
}

export function writeState(root: string, state: State): void {
  const folder = upgradeFolder(root);
  try {
    const isNew = !fs.existsSync(path.dirname(folder));
    fs.mkdirSync(folder, { recursive: true });
    for (const each of isNew ? [path.dirname(folder), folder] : [folder]) {
      const rules = path.join(each, '.gitignore');
      if (!fs.statSync(rules, { throwIfNoEntry: false })?.size) fs.writeFileSync(rules, '*\n');
    }
  } catch (error) {
    throw new UserError(`Cannot write to ${folder}: ${reasonOf(error)}.`);
  }
  const relative = (key: string, value: unknown): unknown =>
    key === 'path' ? relativePath(root, value as string) : value;
  writeStored(
    statePath(root),
    `${JSON.stringify({ version: FORMAT.version, ...state }, relative, 2)}\n`,
  );
}

type Fields = Record<string, unknown>;

function isListOf(list: unknown, isValid: (item: Fields) => boolean): boolean {
  return Array.isArray(list) && list.every((item) => isRecord(item) && isValid(item));
}

function hasPath(item: Fields): boolean {
  return typeof item.path === 'string';
}

function isResult(result: Fields): boolean {
  const lists = ['files', 'packages', 'assumptions', 'differences', 'left', 'refusals', 'setbacks'];
  return (
    typeof result.title === 'string' &&
    [result.generators, result.awaits].every(isRecord) &&
    lists.every((name) => isListOf(result[name], () => true))
  );
}

function isPending(pending: unknown): boolean {
  const isContent = (value: unknown): boolean => value === null || typeof value === 'string';
  const isSnapshot = (file: Fields): boolean =>
    hasPath(file) && isContent(file.before) && isContent(file.after ?? null);
  return (
    isRecord(pending) &&
    [pending.files, pending.lockFiles].every((list) => isListOf(list, isSnapshot)) &&
    isListOf(pending.manifests, hasPath)
  );
}
