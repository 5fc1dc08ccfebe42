import { readFileSync, statSync } from 'node:fs';
import type { FileProblem, SourceFile } from '../model';
import { reasonOf } from '../user-error';
import { decode } from './encoding';
import { ParseError, parseText } from './parse';

export { parseText };

export const MAX_MEGABYTES = 2;

/** Never throws: a file that cannot be used comes back as a problem, which has no `ast`. */
export function readSource(path: string): SourceFile | FileProblem {
  try {
    const { text, encode } = decode(readBytes(path));
    return { path, text, ast: parseText(text, path), encode };
  } catch (error) {
    return { path, line: error instanceof ParseError ? error.line : 1, message: reasonOf(error) };
  }
}

function readBytes(path: string): Buffer {
  try {
    if (statSync(path).size <= MAX_MEGABYTES * 2 ** 20) return readFileSync(path);
  } catch (error) {
    throw new Error(`It cannot be opened: ${reasonOf(error)}.`, { cause: error });
  }
  throw new Error(`It is larger than the limit of ${MAX_MEGABYTES} MB.`);
}
