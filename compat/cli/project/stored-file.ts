import fs from 'node:fs';
import { replaceFile } from './disk';
import { decode } from './encoding';
import { reasonOf, UserError } from '../user-error';

/** A kind of file that the command keeps in a project, and how to start it again. */
export interface Format {
  version: number;
  /** The first version that still opens, if that is an earlier one. */
  oldest?: number;
  remedy: string;
}

/** Thrown by a parser for content that it does not accept. */
export class Damage extends Error {}

/** Parses the file if it exists. Whatever is wrong with it becomes one clear error. */
export function readStored<Content>(
  file: string,
  format: Format,
  parse: (text: string, checkVersion: (version: unknown) => void) => Content,
): Content | undefined {
  let bytes: Buffer;
  try {
    bytes = fs.readFileSync(file);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw new UserError(`Cannot read ${file}: ${reasonOf(error)}.`);
  }

  function checkVersion(version: unknown): void {
    if (typeof version === 'number' && version > format.version) {
      throw new UserError(
        `${file} has format version ${version}, and this koexist reads version ` +
          `${format.version}. It was left as it is. Upgrade koexist.`,
      );
    }
    if (!Number.isInteger(version) || (version as number) < (format.oldest ?? format.version)) {
      throw new Damage('it does not give its format version');
    }
  }

  try {
    return parse(decode(bytes).text, checkVersion);
  } catch (error) {
    if (error instanceof UserError) throw error;
    const reason = error instanceof Damage ? error.message : 'it is not valid JSON';
    throw new UserError(`${file} is damaged: ${reason}. It was left as it is. ${format.remedy}`);
  }
}

/** A reader sees the old content or the new, never a part. */
export function writeStored(file: string, text: string): void {
  const draft = `${file}.${process.pid}.tmp`;
  try {
    fs.writeFileSync(draft, text);
    replaceFile(draft, file);
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw new UserError(`Cannot write ${file}: ${reasonOf(error)}.`);
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The same order in every locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
