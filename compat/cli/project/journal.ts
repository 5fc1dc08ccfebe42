import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { ancestors, isWithin, projectRoot } from './discover';
import { Damage, isRecord, readStored } from './stored-file';
import { relativePath } from '../terminal';
import { UserError } from '../user-error';

const NAME = '.koexist-write.json';
const FORMAT = {
  version: 1,
  remedy: 'Review your files, and then delete it and each hidden file named *.koexist-*.',
};

/** One file of a write. */
export interface Step {
  file: string;
  /** The new content, beside the file. It is made before the backup, and removed after it. */
  draft: string;
  /** The old content, so that going back takes no disk space. */
  backup: string;
  /** The hashes of those two. */
  before: string;
  after: string;
  /** It held uncommitted work. */
  isForced: boolean;
}

export type Planned = Omit<Step, 'draft' | 'backup'>;

/** What a write sets out to do. It is on disk from before the first draft until after the last. */
export interface Journal {
  path: string;
  pid: number;
  steps: Step[];
}

export function hashOf(bytes: Buffer): string {
  return createHash('sha256').update(bytes).digest('hex');
}

/** The journal that this process would keep, in the nearest project that has all of the files. */
export function journalFor(planned: Planned[]): Journal {
  const holdsAll = (folder: string): boolean => planned.every(({ file }) => isWithin(folder, file));
  const common = ancestors(path.dirname(planned[0]!.file)).find(holdsAll);
  if (!common) {
    throw new UserError(
      'The files are on more than one drive. No file was changed. Migrate each drive by itself.',
    );
  }
  const root = projectRoot(common);
  const { pid } = process;
  return { path: path.join(root, NAME), pid, steps: planned.map((step) => withNames(step, pid)) };
}

export function textOf({ path: file, pid, steps }: Journal): string {
  const files = steps.map(({ file: each, before, after, isForced }) => {
    return { name: relativePath(path.dirname(file), each), before, after, isForced };
  });
  return `${JSON.stringify({ version: FORMAT.version, pid, files })}\n`;
}

/** The paths of the journals in the folders of these files, and above them. */
export function journalsAround(files: string[]): string[] {
  const folders = new Set([...new Set(files.map((file) => path.dirname(file)))].flatMap(ancestors));
  return [...folders].map((folder) => path.join(folder, NAME)).filter(fs.existsSync);
}

export function readJournal(file: string): Journal | undefined {
  return readStored(file, FORMAT, (text, checkVersion) => {
    // The run was killed as it wrote this, and so before it wrote anything else.
    const start = `{"version":${FORMAT.version},"pid":`;
    const isCut = (start.startsWith(text) || text.startsWith(start)) && !/\]\}\s*$/.test(text);
    if (isCut) return { path: file, pid: 0, steps: [] };

    const json: unknown = JSON.parse(text);
    const { version, pid, files } = isRecord(json) ? json : ({} as Record<string, unknown>);
    checkVersion(version);
    if (typeof pid !== 'number' || !Array.isArray(files)) throw new Damage('it lists no files');
    const steps = files.map((entry) => withNames(parseStep(entry, path.dirname(file)), pid));
    return { path: file, pid, steps };
  });
}

/** Removes what a write keeps beside its files, and then the journal. */
export function closeJournal({ path: file, steps }: Journal): void {
  for (const each of [...steps.flatMap(({ backup, draft }) => [backup, draft]), file]) {
    if (fs.existsSync(each)) fs.rmSync(each);
  }
}

function parseStep(entry: unknown, root: string): Planned {
  const { name, before, after, isForced } = isRecord(entry) ? entry : ({} as Record<string, never>);
  if (typeof name !== 'string' || typeof before !== 'string' || typeof after !== 'string') {
    throw new Damage('its list of files is not valid');
  }
  const file = path.resolve(root, name);
  if (!isWithin(root, path.dirname(file))) throw new Damage(`${name} is outside its folder`);
  return { file, before, after, isForced: isForced === true };
}

function withNames(step: Planned, pid: number): Step {
  const stem = path.join(path.dirname(step.file), `.${path.basename(step.file)}.koexist-${pid}`);
  return { ...step, draft: `${stem}.new`, backup: `${stem}.old` };
}
