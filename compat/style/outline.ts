import jsTokens from 'js-tokens';

// A function's text as words, brackets and nested functions. That is enough to see what is done
// with a parameter, and a full parser would add a third to the time that the package takes to load.

export type Item = Word | Group | Nested;

export interface Word {
  kind: 'name' | 'literal' | 'sign';
  text: string;
  startsLine: boolean;
}

/** What stands between a pair of brackets, or in the holes of a template. */
export interface Group {
  kind: 'group';
  text: '(' | '[' | '{' | '`';
  items: Item[];
  startsLine: boolean;
}

export interface Nested {
  kind: 'function';
  text: '=>' | 'function';
  params: Item[];
  /** An arrow's expression is given as a `return` statement. */
  body: Item[];
  startsLine: boolean;
}

const STATEMENTS = new Set(['if', 'for', 'await', 'while', 'switch', 'with', 'catch']);
const OPERATORS = new Set(
  'async await class const extends function in instanceof let new of typeof var void yield'.split(
    ' ',
  ),
);

/** Nothing for text that is no function, such as a class. */
export function outline(source: string): Nested | undefined {
  const last = foldFunctions(groups(source)).at(-1);
  return last?.kind === 'function' ? last : undefined;
}

/** Every item at any depth, in the order of the text. */
export function flatten(items: Item[]): Item[] {
  return items.flatMap((item) => {
    if (item.kind === 'group') return flatten(item.items);
    return item.kind === 'function' ? flatten([...item.params, ...item.body]) : [item];
  });
}

/** An item among its neighbours. */
export interface Place {
  items: Item[];
  at: number;
  /** The brackets around it, which are the arguments of a call if it is in one. */
  call?: Place;
}

/** Where a keyword belongs to this function, and to none inside it. */
export function own(keyword: string, items: Item[], inArrows = true, call?: Place): Place[] {
  return items.flatMap((item, at) => {
    if (item.kind === 'group') return own(keyword, item.items, inArrows, { items, at });
    if (item.kind === 'function') {
      return inArrows && item.text === '=>' ? own(keyword, item.body) : [];
    }
    return item.text === keyword && !isMemberName(items, at) ? [{ items, at, call }] : [];
  });
}

/** The parts of a list between its commas. */
export function splitAtCommas(items: Item[]): Item[][] {
  const parts: Item[][] = [[]];
  for (const item of items) {
    if (item.text === ',') parts.push([]);
    else parts.at(-1)!.push(item);
  }
  return parts.filter((part) => part.length > 0);
}

/** Where the statement that goes on at `from` ends, with or without a semicolon. */
export function statementEnd(items: Item[], from: number): number {
  let at = from;
  while (at < items.length && items[at]!.text !== ';') {
    if (at > from && followsStatement(items[at - 1]!, items[at]!)) break;
    at++;
  }
  return at;
}

export function isMemberName(items: Item[], at: number): boolean {
  const before = items[at - 1]?.text;
  return before === '.' || before === '?.';
}

/** Whether a line break alone ends the statement before `item`. */
export function followsStatement(before: Item, item: Item): boolean {
  const endsValue = before.kind !== 'sign' && !OPERATORS.has(before.text);
  const goesOn = item.kind !== 'name' || item.text === 'in' || item.text === 'instanceof';
  return item.startsLine && endsValue && !goesOn;
}

function groups(source: string): Item[] {
  const open: Item[][] = [[]];
  let startsLine = false;
  for (const { type, value } of jsTokens(source)) {
    if (type === 'LineTerminatorSequence') startsLine = true;
    if (/Comment$|^WhiteSpace|^LineTerminator/.test(type)) continue;

    const items = open.at(-1)!;
    const isSign = type === 'Punctuator';
    if (type === 'TemplateHead' || (isSign && '([{'.includes(value))) {
      const text = value[0] as Group['text'];
      const group: Group = { kind: 'group', text, items: [], startsLine };
      items.push(group);
      open.push(group.items);
    } else if (type === 'TemplateTail' || (isSign && ')]}'.includes(value))) {
      if (open.length > 1) open.pop();
    } else if (type === 'TemplateMiddle') {
      items.push({ kind: 'sign', text: ',', startsLine });
    } else {
      const kind = isSign ? 'sign' : type === 'IdentifierName' ? 'name' : 'literal';
      items.push({ kind, text: value, startsLine });
    }
    startsLine = false;
  }
  return open[0]!;
}

function foldFunctions(items: Item[]): Item[] {
  const folded: Item[] = [];
  for (let at = 0; at < items.length; at++) {
    const item = items[at]!;
    const [second, third] = [items[at + 1], items[at + 2]];
    const { startsLine } = item;
    const inner = item.kind === 'group' ? foldFunctions(item.items) : [item];

    if (second?.text === '=>') {
      const end = third?.text === '{' ? at + 3 : expressionEnd(items, at + 2);
      const body: Item[] =
        third?.text === '{'
          ? foldFunctions((third as Group).items)
          : [{ kind: 'name', text: 'return', startsLine }, ...arrowValue(items.slice(at + 2, end))];
      folded.push({ kind: 'function', text: '=>', params: inner, body, startsLine });
      at = end - 1;
    } else if (item.text === '(' && second?.text === '{' && !isStatementHead(items, at - 1)) {
      const body = foldFunctions((second as Group).items);
      folded.push({ kind: 'function', text: 'function', params: inner, body, startsLine });
      at++;
    } else {
      folded.push(item.kind === 'group' ? { ...item, items: inner } : item);
    }
  }
  return folded;
}

function arrowValue(items: Item[]): Item[] {
  return foldFunctions(items).map((item, at) => (at ? item : { ...item, startsLine: false }));
}

function isStatementHead(items: Item[], at: number): boolean {
  return STATEMENTS.has(items[at]?.text ?? '') && !isMemberName(items, at);
}

function expressionEnd(items: Item[], from: number): number {
  const end = statementEnd(items, from);
  let conditions = 0;
  for (let at = from; at < end; at++) {
    const { text } = items[at]!;
    if (text === '?') conditions++;
    if (text === ',' || (text === ':' && conditions-- === 0)) return at;
  }
  return end;
}
