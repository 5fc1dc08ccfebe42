import { diffLines } from 'diff';
import { remember } from '../collections';
import type { Spot } from '../packages/recipe';
import type { Note, Outcome } from './step';

interface Edit {
  path: string;
  before: string;
  after: string;
}

type Move = <At extends Spot>(at: At) => At;

/** Says where a line is once these edits are made. */
export function forwardsThrough(edits: Edit[]): Move {
  const byPath = new Map(edits.map((edit) => [edit.path, edit]));
  const tables = new Map<Edit, number[]>();
  return (at) => {
    const edit = byPath.get(at.path);
    if (!edit?.before || !edit.after) return at;
    const lines = remember(tables, edit, () => linesAfter(edit));
    return { ...at, line: lines[at.line - 1] ?? at.line };
  };
}

/** Says where a line was before these edits. */
export function backThrough(edits: Edit[]): Move {
  return forwardsThrough(
    edits.map(({ path, before, after }) => ({ path, before: after, after: before })),
  );
}

export function withPlaces<Some extends Outcome>(outcome: Some, move: Move): Some {
  const moved = (notes: Note[]): Note[] =>
    notes.map((note) => (note.at ? { ...note, at: move(note.at) } : note));
  return {
    ...outcome,
    assumptions: outcome.assumptions.map(move),
    differences: moved(outcome.differences),
    left: moved(outcome.left),
    refusals: moved(outcome.refusals),
  };
}

/** A line that changed goes to the one of its replacements that shares the most words with it. */
function linesAfter({ before, after }: Edit): number[] {
  const lines: number[] = [];
  const parts = diffLines(before, after);
  const last = after.trimEnd().split('\n').length;
  let next = 1;
  parts.forEach(({ added, removed, count, value }, index) => {
    if (removed) {
      const put = parts[index + 1]?.added ? parts[index + 1]!.value.split('\n').map(wordsOf) : [];
      for (const line of value.split('\n').slice(0, count)) {
        const words = [...wordsOf(line)];
        const shared = put.map((other) => words.filter((word) => other.has(word)).length);
        lines.push(Math.min(last, next + Math.max(0, shared.indexOf(Math.max(...shared)))));
      }
      return;
    }
    if (!added) for (let at = 0; at < count; at++) lines.push(next + at);
    next += count;
  });
  return lines;
}

function wordsOf(line: string): Set<string> {
  return new Set(line.match(/\w+/g));
}
