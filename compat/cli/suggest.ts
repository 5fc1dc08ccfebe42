import { diffChars } from 'diff';

/** Two letters that change places, or one that is replaced, count as two. */
const MOST_EDITS = 2;

/** The name that a mistyped word most likely stands for. */
export function suggest(word: string, names: string[]): string | undefined {
  const typed = word.toLowerCase().replace(/^-+/, '');
  const edits = (name: string): number =>
    diffChars(typed, name).reduce(
      (sum, { added, removed, value }) => sum + (added || removed ? value.length : 0),
      0,
    );
  const isNear = (name: string): boolean =>
    edits(name) <= MOST_EDITS ||
    (typed.length > 2 && (name.startsWith(typed) || typed.startsWith(name.slice(0, -1))));
  return names.filter(isNear).sort((a, b) => edits(a) - edits(b))[0];
}
