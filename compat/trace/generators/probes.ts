import type { Function as FunctionNode, YieldExpression } from '@babel/types';

// The text that is added to a file. None of it has a line break, binds a name or wraps a function,
// so lines, names, lengths and types stay as they were.

/** A global variable, but no property of the global object, where a test would call it a leak. */
export const PROBES = '__koexist';

/** What the added text calls. A number stands for one generator or one yield. */
export interface Probes {
  /** Runs at the call, as the key of a pattern over the rest of the arguments. */
  called(id: number, self: unknown, args: ArrayLike<unknown>): 'length';
  started(id: number): void;
  /** An assignment needs no closing bracket, which could join the next line to this one. */
  given: Record<number, unknown>;
  /** What a `yield*` gave back. */
  returned: Record<number, unknown>;
}

export interface Insertion {
  offset: number;
  text: string;
}

const ADDED = /\/\*<koexist\*\/.*?\/\*koexist>\*\//g;
const CALLED = new RegExp(`${PROBES}\\.called\\((\\d+)`);

function at(offset: number, code: string): Insertion {
  return { offset, text: `/*<koexist*/${code}/*koexist>*/` };
}

export function withoutProbes(text: string): string {
  return text.replace(ADDED, '');
}

/** The number of the generator that has this text. */
export function idIn(text: string): number | undefined {
  const found = CALLED.exec(text);
  return found ? Number(found[1]) : undefined;
}

/** A generator's body waits for its first step, but its parameters are bound at the call. */
export function generatorProbes(node: FunctionNode, id: number, text: string): Insertion[] {
  const { params, body } = node;
  const called = `[${PROBES}.called(${id},this,arguments)]:{}`;
  const started = at(body.start! + 1, `${PROBES}.started(${id});`);
  const last = params.at(-1);
  if (last?.type === 'RestElement') {
    const rest = `[].slice.call(arguments,${params.length - 1})`;
    return [at(last.argument.start!, `{${called},${PROBES}:`), at(last.end!, `=${rest}}`), started];
  }

  const from = last?.end ?? ('key' in node ? node.key.end! : node.start!);
  const tail = text
    .slice(from, body.start!)
    .replace(/\/\*[^]*?\*\/|\/\/.*/g, (comment) => ' '.repeat(comment.length));
  const comma = last && !tail.includes(',') ? ',' : '';
  return [at(from + tail.lastIndexOf(')'), `${comma}...{${called}}`), started];
}

export function yieldProbes(node: YieldExpression, id: number): Insertion[] {
  const { start, extra } = node.argument!;
  const given = at((extra?.parenStart as number | undefined) ?? start!, `${PROBES}.given[${id}]=`);
  return node.delegate ? [at(node.start!, `${PROBES}.returned[${id}]=`), given] : [given];
}
