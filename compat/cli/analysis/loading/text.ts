import type { Cell } from '../flow/cell';
import { Name, NOTHING, Opaque, Primitive, type Exit, type Value } from '../flow/value';
import { RoutePath } from '../wiring';
import { ANY, SEGMENT, startOf } from './pattern';

/** A string with no slash that does not start with a dot. */
export const WORD: Value = new Primitive();

const MAX_PATTERNS = 64;
const MAX_STEPS = 2000;

/** Is told of each string that a package is given. */
export interface Recipient {
  handed(text: Text, exit: Exit): void;
}

/** The strings that one expression makes, if they may be paths. Only a load spells them out. */
export class Text extends Primitive {
  constructor(
    private readonly recipient: Recipient,
    readonly pieces: readonly (string | Cell)[],
    readonly join: (pieces: string[]) => string = concatenate,
  ) {
    super();
  }

  /** A crowded cell gives up strings before anything that can hold a function. */
  override get weight(): number {
    return 33;
  }

  override escape(exit: Exit): void {
    if (exit.package) this.recipient.handed(this, exit);
  }
}

function concatenate(pieces: string[]): string {
  return pieces.join('');
}

/** Patterns for the strings in a cell. Until `isFinal`, an empty cell may yet get a value. */
export function spell(source: Cell, isFinal: boolean): string[] {
  const open = new Set<Text>();
  const repeated = new Set<Text>();
  let steps = 0;

  function ofCell({ values }: Cell, isStart: boolean): string[] {
    if (values.every((value) => value === NOTHING)) return isFinal ? [ANY] : [];
    return few(values.flatMap((value) => ofValue(value, isStart)));
  }

  function ofValue(value: Value, isStart: boolean): string[] {
    if (value instanceof Text) return ofText(value, isStart);
    if (value instanceof Name) return [value.text];
    if (value === WORD) return [SEGMENT];
    // The same string is in the cell as another value too.
    if (value instanceof RoutePath) return [];
    return value instanceof Primitive || value instanceof Opaque ? [ANY] : [];
  }

  function ofText(text: Text, isStart: boolean): string[] {
    if (steps++ > MAX_STEPS || (open.has(text) && !isStart)) return [ANY];
    // A walk through folders adds to its own result, which starts as the first did.
    if (open.has(text)) return (repeated.add(text), []);

    open.add(text);
    let rows: string[][] = [[]];
    text.pieces.forEach((piece, index) => {
      const isFirst = isStart && index === 0;
      const options = typeof piece === 'string' ? [piece] : ofCell(piece, isFirst);
      const fitting = few(options, MAX_PATTERNS / rows.length);
      rows = rows.flatMap((row) => fitting.map((option) => [...row, option]));
    });
    open.delete(text);

    const patterns = rows.map(text.join);
    if (!repeated.delete(text)) return patterns;
    const climbs = text.join(text.pieces.map(literalOf)).includes('..');
    return climbs ? [ANY] : patterns.flatMap((pattern) => [pattern, pattern + ANY]);
  }

  return ofCell(source, true);
}

function literalOf(piece: string | Cell): string {
  if (typeof piece === 'string') return piece;
  const pieces = piece.values.flatMap((value) => (value instanceof Text ? value.pieces : []));
  return pieces.includes('..') ? '..' : SEGMENT;
}

/** The patterns, or one for them all if they are too many. */
function few(patterns: string[], limit = MAX_PATTERNS): string[] {
  const distinct = [...new Set(patterns)];
  if (distinct.length <= Math.max(limit, 1)) return distinct;
  let start = startOf(distinct[0]!);
  while (!distinct.every((pattern) => pattern.startsWith(start))) start = start.slice(0, -1);
  return [start + ANY];
}
