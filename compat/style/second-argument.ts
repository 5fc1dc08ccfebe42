import type { Signature } from './signature';

// koexist passes a generator `(next, ctx)`, and Koa 1 passed `(next)`. Old code may have given that
// second place a meaning of its own, as in `function* (next, isOptional)`.

/**
 * - `context`: it takes the context there, or does not look.
 * - `other`: it has a default there, tests it, counts its arguments or appends to them.
 * - `unknown`: it only hands the argument on.
 */
export type SecondArgument = 'context' | 'other' | 'unknown';

const REST = /^[^{]*?\.\.\.\s*([\w$]+)\s*\)/;
const ASSIGNMENT = /([\w$]+)(?:\[[^\]]*\])?\s*=(?![=>])(?=([^;=]*))/g;
/** The loops with which compilers copy `arguments` into a rest parameter. They count nothing. */
const COPY = /<\s*arguments\.length(?=;)|arguments\.length(?=,\s*[\w$]+\s*=\s*(?:new )?Array\()/g;

/** `skipped` is how many arguments come before `next`, which `signature` has left out. */
export function secondArgumentOf(signature: Signature, skipped = 0): SecondArgument {
  const second = signature.params[1];
  // On Koa 1, to read a member there would have thrown.
  if (second?.isOptional && second.firstUse !== 'read') return 'other';
  const byPosition = signature.forwards ? readByPosition(signature, skipped) : 'context';
  if (byPosition === 'other' || !second?.uses.size) return byPosition;
  const isRead = second.uses.has('read') && second.firstUse !== 'checked';
  if (isRead || /^_?ctx\d*$/.test(second.name)) return 'context';
  return signature.self === 'unused' && second.name === 'context' ? 'context' : 'unknown';
}

/** What a function does with `arguments`, its rest parameter and their copies. */
function readByPosition({ source, params }: Signature, skipped: number): SecondArgument {
  const text = source.replace(COPY, '');
  const rest = REST.exec(text)?.[1];
  if (!rest && /^[^{]*?\.\.\.\s*[[{]/.test(text)) return 'unknown';
  const lists = rest ? ['arguments', rest] : ['arguments'];
  for (const [, name, value] of text.matchAll(ASSIGNMENT)) {
    const copy = new RegExp(String.raw`${anyOf(lists)}(?!\[\d)`);
    if (copy.test(value!)) lists.push(name!);
  }
  const list = anyOf(lists);
  const has = (...patterns: string[]): boolean => new RegExp(patterns.join('|')).test(text);

  const isCountedOrExtended = has(
    String.raw`${list}[\s)\]]*\.(length|pop|push|concat|(at|slice)\(-)`,
    String.raw`(pop\.call|\blast)\([^)]*${list}|${list},\s*-1\)`,
    String.raw`\.\.\.\s*${list}\s*,\s*[^\s)\]]`,
  );
  if (isCountedOrExtended) return 'other';

  const place = String.raw`(arguments\[${1 + skipped}\]|${anyOf([rest ?? 'arguments'])}\[${
    rest ? 1 - params.length : 1 + skipped
  }\])`;
  if (has(String.raw`${place}\s*([|&?<>]|[!=]=)`, String.raw`(!|typeof |if\s*\()${place}(?!\.)`)) {
    return 'other';
  }
  if (has(String.raw`${place}\.`)) return 'context';
  const body = rest ? text.replace(REST, '') : text;
  return new RegExp(String.raw`${place}|${list}(?!\[\d)`).test(body) ? 'unknown' : 'context';
}

function anyOf(names: string[]): string {
  return String.raw`(?<![\w$])(${names.join('|').replaceAll('$', '\\$')})(?![\w$])`;
}
