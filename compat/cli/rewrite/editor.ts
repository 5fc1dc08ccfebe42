import type { File, Node } from '@babel/types';
import MagicString from 'magic-string';
import type { Span } from '../analysis/flow/value';
import { isInside } from '../analysis/syntax/nodes';

const TRIVIA = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*/y;

export function spanOf(node: Node): Span {
  return { start: node.start!, end: node.end! };
}

export function isParenthesized(node: Node): boolean {
  return Boolean(node.extra?.parenthesized);
}

/** Where it starts, with any parentheses around it. */
export function outerStart(node: Node): number {
  return (node.extra?.parenStart as number | undefined) ?? node.start!;
}

/**
 * Edits a file's text by the offsets of its syntax tree. An inner node has to be edited before the
 * one around it.
 */
export class Editor {
  readonly lineEnd: string;
  /** The statements that are about to be removed. */
  readonly doomed = new Set<Node>();
  /** How many more statements the edited text should have. */
  statementsAdded = 0;
  private readonly output: MagicString;
  private readonly unindented = new Map<number, number>();

  constructor(
    readonly text: string,
    readonly ast: File,
    /** It is TypeScript. */
    readonly isTyped = false,
  ) {
    this.output = new MagicString(text);
    this.lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  }

  original(node: Node): string {
    return this.text.slice(node.start!, node.end!);
  }

  /** Its text with the edits so far, fit to be an argument. */
  current(node: Node): string {
    const text = this.output.slice(node.start!, node.end!);
    return node.type === 'SequenceExpression' ? `(${text})` : text;
  }

  /** The offset of the first token at or after `offset`. */
  tokenAt(offset: number): number {
    TRIVIA.lastIndex = offset;
    TRIVIA.test(this.text);
    return TRIVIA.lastIndex;
  }

  /** The offset of the next `char` outside comments. No string may lie on the way. */
  find(char: string, from: number): number {
    let at = this.tokenAt(from);
    while (at < this.text.length && this.text[at] !== char) at = this.tokenAt(at + 1);
    return at;
  }

  replace({ start, end }: Span, text: string): void {
    if (start === end) this.output.appendLeft(start, text);
    else this.output.overwrite(start, end, text);
  }

  /** Adds text that belongs to what starts at `offset`. */
  prefix(offset: number, text: string): void {
    this.output.prependRight(offset, text);
  }

  /** Adds text that belongs to what ends at `offset`. */
  suffix(offset: number, text: string): void {
    this.output.appendLeft(offset, text);
  }

  wrap({ start, end }: Span, before: string, after: string): void {
    this.prefix(start, before);
    this.suffix(end, after);
  }

  remove({ start, end }: Span): void {
    if (start < end) this.output.remove(start, end);
  }

  /** Moves the line that starts at this offset to the left. Do so before anything in it is edited. */
  unindent(lineStart: number, width: number): void {
    const start = lineStart + (this.unindented.get(lineStart) ?? 0);
    let end = start;
    while (end < start + width && /[ \t]/.test(this.text[end]!)) end++;
    this.remove({ start, end });
    this.unindented.set(lineStart, end - lineStart);
  }

  /** What ends a statement that is added at `offset`, and leads up to what was there. */
  breakAt(offset: number, semicolon: string): string {
    const lineStart = this.text.lastIndexOf('\n', offset - 1) + 1;
    const indent = this.text.slice(lineStart + (this.unindented.get(lineStart) ?? 0), offset);
    return indent.trim() ? '; ' : semicolon + this.lineEnd + indent;
  }

  /** Removes the code in a span, but not its comments. Says whether there were any. */
  drop({ start, end }: Span): boolean {
    const comments = /\/[/*]/.test(this.text.slice(start, end))
      ? this.ast.comments!.filter((comment) => isInside(comment, { start, end }))
      : [];
    let from = start;
    for (const comment of comments) {
      const indent = /[ \t]*$/.exec(this.text.slice(from, comment.start))![0].length;
      this.remove({ start: from, end: comment.start! - indent });
      from = comment.end! + /^\s*/.exec(this.text.slice(comment.end, end))![0].length;
    }
    this.remove({ start: from, end });
    return comments.length > 0;
  }

  toString(): string {
    return this.output.toString();
  }
}
