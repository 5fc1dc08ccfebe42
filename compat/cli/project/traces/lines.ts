import { readFileSync } from 'node:fs';
import { remember } from '../../collections';
import { decode } from '../encoding';

/** A minified file has one long line. */
const LONGEST = 400;
/** What `migrate` or a formatter changes without changing what the line does. */
const INCIDENTAL = /^(this|ctx|yield|await|async|_?toPromise\d*|var|let|const|new)$/;

/** The lines of files, each read once. A file that is gone has none. */
export class Lines {
  private readonly files = new Map<string, string[]>();

  of(file: string): string[] {
    return remember(this.files, file, () => {
      try {
        return decode(readFileSync(file)).text.split(/\r\n?|\n/);
      } catch {
        return [];
      }
    });
  }

  at(file: string, line: number): string {
    return this.of(file)[line - 1] ?? '';
  }
}

/**
 * A line's names and numbers, in order. A word in a string may be a secret, so each is kept only as
 * a short hash.
 */
export function wordsOf(line: string): string {
  const words =
    line
      .slice(0, LONGEST)
      .replace(/\byield\s*\*/g, '')
      .match(/[\p{L}\d_$]+|\*/gu) ?? [];
  return words
    .filter((word) => !INCIDENTAL.test(word))
    .map(hashOf)
    .join(' ');
}

function hashOf(word: string): string {
  let hash = 0;
  for (const letter of word) hash = (hash * 31 + letter.codePointAt(0)!) % 46_649;
  return hash.toString(36);
}
