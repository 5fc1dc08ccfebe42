import path from 'node:path';
import { Damage, isRecord, readStored, writeStored } from './stored-file';

const FORMAT = {
  version: 1,
  remedy: 'Mend it, or delete it and run koexist check --update-baseline.',
};

/**
 * A finding with no line number, so that it stays the same when code moves within its file. One
 * that only a trace shows is marked, since a checkout with no trace cannot tell that it was fixed.
 */
export type Accepted = [path: string, id: string, subject: string, source?: 'traced'];

export function baselinePath(root: string): string {
  return path.join(root, 'koexist-baseline.jsonl');
}

/** Nothing if the project has none. Throws a `UserError` for a damaged or newer one. */
export function readBaseline(root: string): Accepted[] | undefined {
  return readStored(baselinePath(root), FORMAT, (text, checkVersion) => {
    const [header, ...lines] = text
      .split(/\r\n?|\n/)
      .map((line, index) => ({ line, number: index + 1 }))
      .filter(({ line }) => line.trim());
    const fields = header && parseLine(header.line, header.number);
    checkVersion(isRecord(fields) ? fields.version : undefined);
    return lines.map(({ line, number }) => {
      const entry = parseLine(line, number);
      if (!isAccepted(entry)) throw new Damage(`line ${number} is not a finding`);
      return entry;
    });
  });
}

/** A line a finding, with no totals and no commas between, so that branches merge cleanly. */
export function writeBaseline(root: string, entries: Accepted[]): void {
  const lines = [lineOf({ version: FORMAT.version }), ...entries.map(lineOf).sort()];
  writeStored(baselinePath(root), `${lines.join('\n')}\n`);
}

/** A subject can quote code, whose spacing and quotes a formatter may change. */
export function keyOf([file, id, subject]: Accepted): string {
  return lineOf([file, id, subject.replace(/[\s;'"`]/g, '')]);
}

/** macOS can spell an accented name with other code points than Linux does. */
function lineOf(value: object): string {
  return JSON.stringify(value).normalize();
}

function parseLine(line: string, number: number): unknown {
  try {
    return JSON.parse(line);
  } catch {
    const isConflict = /^[<=>|]{7}/.test(line);
    throw new Damage(`line ${number} is ${isConflict ? 'a merge conflict' : 'not valid JSON'}`);
  }
}

function isAccepted(entry: unknown): entry is Accepted {
  if (!Array.isArray(entry) || entry.some((part) => typeof part !== 'string')) return false;
  return entry.length === 3 || (entry.length === 4 && entry[3] === 'traced');
}
