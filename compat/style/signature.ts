import type { Callable } from '../types';
import { mentionsOf, type Mention } from './mentions';
import { flatten, isMemberName, outline, splitAtCommas, statementEnd, type Item } from './outline';

/**
 * - `read`: a member is read or set, as only a context's would be.
 * - `awaited`: it is awaited or yielded, or used as a promise or an iterator.
 * - `passed`: anything else, which shows nothing.
 */
export type Use = 'read' | 'called' | 'awaited' | 'passed';

export interface Param {
  name: string;
  uses: ReadonlySet<Use>;
  /** Each use is a call that the function itself awaits or returns. */
  isAlwaysWaitedFor: boolean;
  /** The function turns to `this` before it first names the parameter. */
  comesAfterThis: boolean;
}

export interface Result {
  isPromise: boolean;
  /** It is what a compiler makes of a generator's body. */
  isGenerator: boolean;
  /** It is what TypeScript's ES5 makes of an async arrow's body. */
  isOfArrow: boolean;
  /** `next`, for `return next`. */
  variable?: string;
  /** `next`, for `return next()` and `return await next()`. */
  callOf?: string;
}

/** What a function's own text shows. Minifiers and compilers change only the names in it. */
export interface Signature {
  params: Param[];
  isArrow: boolean;
  /** It has `arguments` or a rest parameter. */
  forwards: boolean;
  /** `forwarded` is `this` only as the receiver of another function. */
  self: 'unused' | 'forwarded' | 'used';
  /** What its `return` statements give. */
  results: Result[];
}

/** What a call of each of these methods shows. */
const USE_OF_METHOD = new Map<string, Use>([
  ['then', 'awaited'],
  ['catch', 'awaited'],
  ['finally', 'awaited'],
  ['next', 'awaited'],
  ['call', 'called'],
  ['apply', 'called'],
  ['bind', 'passed'],
  ['constructor', 'passed'],
]);
const GOES_ON = new Set(['.', '?.', '?', '??', '||', '&&', ',', '(', '[']);

/** Middleware that is made for each request has the same text each time. */
const known = new Map<string, Signature | undefined>();
const MAX_KNOWN = 1000;

/** Reads `fn`'s text. A bound or built-in function has none. */
export function signatureOf(fn: Callable): Signature | undefined {
  const source = Function.prototype.toString.call(fn);
  if (/\[native code\]\s*\}$/.test(source)) return undefined;
  if (known.size === MAX_KNOWN) known.clear();
  if (!known.has(source)) known.set(source, readSignature(source));
  return known.get(source);
}

/** TypeScript's ES5 for a generator function has no mark of one but its text. */
export function isCompiledGenerator(value: unknown): value is Callable {
  const results = typeof value === 'function' && signatureOf(value as Callable)?.results;
  return Boolean(results && results.length === 1 && results[0]!.isGenerator);
}

export function readSignature(source: string): Signature | undefined {
  const fn = outline(source);
  if (!fn) return undefined;
  const { body } = fn;
  const results = own('return', body, false).flatMap(resultOf);
  const isArrow = fn.text === '=>' || (results.length === 1 && results[0]!.isOfArrow);
  const selves = isArrow ? [] : usesOfThis(body);
  const firstThis = selves.find(({ isForwarded }) => !isForwarded)?.item;
  const declared = splitAtCommas(fn.params).map(([first]) => first!);
  const named = declared.filter(({ text }) => text !== '...');
  return {
    params: named.map((param) => paramOf(param, body, firstThis)),
    isArrow,
    forwards:
      named.length < declared.length || (fn.text !== '=>' && own('arguments', body).length > 0),
    self: firstThis ? 'used' : selves.length > 0 ? 'forwarded' : 'unused',
    results,
  };
}

function paramOf({ kind, text }: Item, body: Item[], firstThis: Item | undefined): Param {
  if (kind === 'group')
    return {
      name: '{ … }',
      uses: new Set(['read']),
      isAlwaysWaitedFor: false,
      comesAfterThis: false,
    };
  const mentions = mentionsOf(text, body);
  // A function that works on `this`, and only gives its argument back, has its caller await that.
  const returned = own('return', body, false).map(variableOf);
  const isForCaller = firstThis && mentions.every(({ items, at }) => returned.includes(items[at]));
  const firstUse = mentions[0]?.items[mentions[0].at];
  const leader = firstThis && flatten(body).find((item) => item === firstThis || item === firstUse);
  return {
    name: text,
    uses: new Set(mentions.map((mention) => (isForCaller ? 'awaited' : useOf(mention)))),
    isAlwaysWaitedFor: mentions.every(isWaitedFor),
    comesAfterThis: firstThis !== undefined && leader === firstThis,
  };
}

function useOf({ items, at, bracket }: Mention): Use {
  const [earlier, before, , after, member] = [-2, -1, 0, 1, 2].map((by) => items[at + by]?.text);
  if (after === '(' || (after === '?.' && member === '(')) return 'called';
  if (after === '.' || after === '?.') return useOfMember(member ?? '', items[at + 3]);
  if (before === '=' && earlier === '{') return 'read';
  if (after === '[') return 'passed';
  if (before === 'await' || before === 'yield') return 'awaited';
  if (before === '*' && earlier === 'yield') return 'awaited';
  // TypeScript's ES5 for either is `return [4, next]`.
  return bracket === '[' && items.length === 3 && earlier === '4' ? 'awaited' : 'passed';
}

/** An app may give its context a `next` or a `call('service')` of its own. */
function useOfMember(member: string, after: Item | undefined): Use {
  const use = USE_OF_METHOD.get(member);
  if (!use || after?.text === '=') return 'read';
  if (after?.kind !== 'group' || after.text !== '(') return 'passed';
  return use === 'called' && after.items[0]?.kind === 'literal' ? 'read' : use;
}

/** The variable that a `return` gives, also at the end of a minifier's `return a(), next`. */
function variableOf({ items, at }: Place): Item | undefined {
  const value = splitAtCommas(items.slice(at + 1, statementEnd(items, at + 1))).at(-1);
  return value?.length === 1 && value[0]!.kind === 'name' ? value[0] : undefined;
}

function isWaitedFor({ items, at, isNested }: Mention): boolean {
  const before = items[at - 1]?.text;
  const waits = before === 'await' || (before === 'return' && !items[at]!.startsLine);
  return (
    waits && !isNested && items[at + 1]?.text === '(' && !GOES_ON.has(items[at + 2]?.text ?? '')
  );
}

/** Where a keyword belongs to this function, and to none inside it. */
function own(keyword: string, items: Item[], inArrows = true, call?: Call): Place[] {
  return items.flatMap((item, at) => {
    if (item.kind === 'group') return own(keyword, item.items, inArrows, { items, at });
    if (item.kind === 'function') {
      return inArrows && item.text === '=>' ? own(keyword, item.body) : [];
    }
    return item.text === keyword && !isMemberName(items, at) ? [{ items, at, call }] : [];
  });
}

/** The brackets around a place, which are the arguments of a call if it is in one. */
type Call = Pick<Mention, 'items' | 'at'>;
type Place = Call & { call: Call | undefined };

function usesOfThis(body: Item[]): { item: Item; isForwarded: boolean }[] {
  return own('this', body).flatMap(({ items, at, call }) => {
    const inner = at === 0 ? compiledBody(items) : undefined;
    if (inner) return usesOfThis(inner);
    const callee = call?.items[call.at - 1]?.text ?? '';
    const isWhole = (items[at + 1]?.text ?? ',') === ',';
    return { item: items[at]!, isForwarded: isWhole && /^(?:apply|call|bind)$/.test(callee) };
  });
}

/** A compiler moves a body into a helper's arguments, as in `__awaiter(this, …, function* () {})`. */
function compiledBody(args: Item[]): Item[] | undefined {
  const last = args.at(-1);
  const afterReceiver = args[args[0]?.text === 'void' ? 2 : 1];
  if (afterReceiver?.text !== ',' || last?.kind !== 'function' || last.text === '=>')
    return undefined;
  const between = splitAtCommas(args).slice(1, -1);
  const isHelper = between.every(([first]) =>
    /^(?:void|null|arguments|Promise|\[)$/.test(first!.text),
  );
  return isHelper ? last.body : undefined;
}

function resultOf(place: Place): Result[] {
  const { items, at } = place;
  if (items[at + 1]?.startsLine) return [];
  const value = items.slice(at + 1, statementEnd(items, at + 1));
  if (value.length === 0) return [];

  const texts = value.map(({ text }) => text);
  const last = value.at(-1)!;
  const args = last.kind === 'group' && last.text === '(' ? last.items : undefined;
  // The helper of a compiled generator takes two arguments, and an async function's more.
  const helperArity = args && compiledBody(args) ? splitAtCommas(args).length : 0;
  const isPromise =
    args !== undefined &&
    !texts.some((text) => /^(?:\?|\?\?|\|\||&&)$/.test(text)) &&
    (/^(?:new )?Promise /.test(texts.join(' ')) ||
      /^(?:then|catch|finally)$/.test(texts.at(-2) ?? '') ||
      helperArity > 2);
  const isGenerator = helperArity === 2 && texts.at(-2) !== 'call';
  const isOfArrow = helperArity === 4 && args![0]!.text !== 'this';
  const variable = variableOf(place)?.text;
  const callOf = /^(?:await )?(\S+) \($/.exec(texts.join(' '))?.[1];
  return [{ isPromise, isGenerator, isOfArrow, variable, callOf }];
}
