// Reads from a route's regular expression how each path that it matches has to start. It stops at
// the first thing that it does not know, which only makes the prefix shorter.

/** Stands for the rest of a segment, with the slash that ends it. */
export const SEGMENT = -1;

/** Character codes, with letters in lower case, and `SEGMENT`s. */
export type Prefix = number[];

interface Term {
  text: string;
  /** The inside of a group. */
  terms?: Term[];
  isRepeated?: boolean;
}

const TOKEN = /\\[^]|\[(?:\\[^]|[^\]\\])*\]|\((?:\?[^]?)?|[^]/g;
const LITERAL = /^(?:[\w/~@,;:=!&'%-]|\\[ -/:-@[-^`{-~])$/;
const WITHIN_SEGMENT = /^(?:\\[dw]|\[\^\\?\/[^]*\]|\[(?:0-9|a-z|A-Z|a-f|A-F)+\])$/;

export function foldCase(code: number): number {
  return code >= 65 && code <= 90 ? code + 32 : code;
}

export function prefixOf({ source, flags }: RegExp): Prefix {
  const terms = parse((source.match(TOKEN) ?? []).reverse());
  const [first, ...rest] = terms;
  // Other flags move the anchor, keep state, or let a letter match one from beyond ASCII.
  if (!/^i?$/.test(flags) || first?.text !== '^' || hasChoice(terms)) return [];

  const prefix: Prefix = [];
  let isSkipping = false;
  for (const { text, isRepeated } of rest.flatMap(opened)) {
    const char = LITERAL.test(text) ? text.at(-1)! : undefined;
    if (char ? char === '/' && isRepeated : !WITHIN_SEGMENT.test(text)) break;

    if (!char || isRepeated) isSkipping = true;
    else if (!isSkipping) prefix.push(foldCase(char.charCodeAt(0)));
    else if (char === '/') {
      prefix.push(SEGMENT);
      isSkipping = false;
    }
  }
  return prefix;
}

/** Takes tokens from the end of the list, up to the `)` of the group that it is in. */
function parse(tokens: string[]): Term[] {
  const terms: Term[] = [];
  for (let text = tokens.pop(); text !== undefined && text !== ')'; text = tokens.pop()) {
    if ('*+?{'.includes(text) && terms.length > 0) terms.at(-1)!.isRepeated = true;
    if (!'*+?'.includes(text))
      terms.push({ text, terms: text[0] === '(' ? parse(tokens) : undefined });
  }
  return terms;
}

/** The terms of a group that only groups, or else the term itself. */
function opened(term: Term): Term[] {
  const { text, terms, isRepeated } = term;
  const isPlain = (text === '(' || text === '(?:') && !isRepeated && !hasChoice(terms!);
  return isPlain ? terms!.flatMap(opened) : [term];
}

function hasChoice(terms: Term[]): boolean {
  return terms.some(({ text }) => text === '|');
}
