import fs from 'node:fs';
import { compileFunction } from 'node:vm';
import type { Node } from '@babel/types';
import type { Place } from '../journal';
import { outlineOf, shapeOf, type CallRole, type Outline } from './outline';
import { generatorProbes, yieldProbes, type Insertion } from './probes';

const { readFileSync } = fs;

const MAY_HAVE_GENERATOR = /\byield\b|function\s*\*|\*\s*[\w$]+\s*\([^()]*\)\s*\{/;
const LINE_BREAK = /\r\n?|[\n\u2028\u2029]/;

/** Where each generator and each yield is written on disk, by its number. */
export const written: Place[] = [];

/** One file of the project, as Node was asked to compile it. */
export class Source {
  /** The number of its first yield. */
  firstYield = 0;
  private calls: Outline['calls'] | undefined;
  /** The column and the length of each insertion, by line. */
  private readonly added = new Map<number, [column: number, length: number][]>();
  private delegatingLines = new Set<number>();

  constructor(
    private readonly file: string,
    private readonly text: string,
  ) {}

  /** The text with its probes. Throws if they cannot be added. */
  instrument(): string {
    const { file, text } = this;
    if (!MAY_HAVE_GENERATOR.test(text)) return text;
    const outline = outlineOf(text);
    if (outline.generators.length === 0) return text;
    const onDisk = this.onDisk(outline);
    const number = (node: Node): number => {
      const { line, column } = ('key' in node ? node.key : node).loc!.start;
      return written.push({ file, line, column }) - 1;
    };

    const ofGenerators = outline.generators.flatMap(({ node, canTakePattern }, index) =>
      canTakePattern ? generatorProbes(node, number(onDisk.generators[index]!.node), text) : [],
    );
    const firstYield = written.length;
    const ofYields = outline.yields.flatMap((node, index) =>
      yieldProbes(node, number(onDisk.yields[index]!)),
    );
    const insertions = [...ofGenerators, ...ofYields].sort((a, b) => a.offset - b.offset);
    const pieces = insertions.map(({ offset }, index) =>
      text.slice(insertions[index - 1]?.offset ?? 0, offset),
    );
    const result =
      pieces.map((piece, index) => piece + insertions[index]!.text).join('') +
      text.slice(insertions.at(-1)?.offset ?? 0);
    compileFunction(result);

    this.noteColumns(pieces, insertions);
    this.firstYield = firstYield;
    this.calls = outline.calls;
    this.delegatingLines = new Set(
      outline.yields.flatMap(({ delegate, loc }) => (delegate ? loc!.start.line : [])),
    );
    return result;
  }

  /** The column that a place in the running code has without the probes. */
  columnOf({ line, column }: Place): number {
    for (const [start, length] of this.added.get(line) ?? []) {
      if (column > start) column = Math.max(start, column - length);
    }
    return column;
  }

  roleOfCall(place: Place): CallRole | undefined {
    if (!this.calls) {
      this.calls = new Map();
      // With no probes, its yields have no numbers.
      for (const [key, role] of outlineOf(this.text).calls) {
        if (!('yieldAt' in role)) this.calls.set(key, role);
      }
    }
    return this.calls.get(`${place.line}:${this.columnOf(place)}`);
  }

  delegatesAt({ line }: Place): boolean {
    return this.delegatingLines.has(line);
  }

  /** A coverage tool or a compiler may have had the text first. */
  private onDisk(running: Outline): Outline {
    const text = readFileSync(this.file, 'utf8').replace(/^\ufeff/, '');
    if (text === this.text) return running;
    const outline = outlineOf(text, /\.[cm]?tsx?$/.test(this.file) ? ['typescript'] : []);
    if (shapeOf(outline) !== shapeOf(running)) throw new Error('Its generators were compiled.');
    return outline;
  }

  private noteColumns(pieces: string[], insertions: Insertion[]): void {
    let [line, column] = [1, 0];
    pieces.forEach((piece, index) => {
      const lines = piece.split(LINE_BREAK);
      line += lines.length - 1;
      column = (lines.length > 1 ? 0 : column) + lines.at(-1)!.length;
      if (!this.added.has(line)) this.added.set(line, []);
      this.added.get(line)!.push([column, insertions[index]!.text.length]);
    });
  }
}

/** The project's files that this thread has loaded. */
export const sources = new Map<string, Source>();

export function withoutShift(place: Place): Place {
  const source = sources.get(place.file);
  return source ? { ...place, column: source.columnOf(place) } : place;
}
