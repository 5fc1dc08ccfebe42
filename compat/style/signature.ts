import type { Callable } from '../types';
import {
  ASYNC_HELPER,
  bodyThatIsGiven,
  compiledBody,
  withMovedParams,
  writtenBody,
} from './compiled';
import { mentionsOf, type Mention } from './mentions';
import {
  flatten,
  isMemberName,
  outline,
  own,
  splitAtCommas,
  statementEnd,
  type Item,
  type Place,
} from './outline';
import { isAwaitedAlone, isLeftBehind, isTested, isWaitedFor, useOf, type Use } from './uses';

export interface Param {
  name: string;
  uses: ReadonlySet<Use>;
  /** It has a default, or is tested, compared or assigned. */
  isOptional: boolean;
  /** How it is first used: a member is read at once, it is handed to a test, or neither. */
  firstUse: 'read' | 'checked' | undefined;
  /** Each use awaits it and drops the value, or calls its `then`. */
  isOnlyAwaited: boolean;
  /** Each use is a call that the function itself awaits or returns. */
  isAlwaysWaitedFor: boolean;
  /** It is used in a statement whose value is thrown away, as in `check().then(next);`. */
  isLeftBehind: boolean;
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
  /** `next`, for `return next()`, `return await next()` and `return next().catch(…)`. */
  callOf?: string;
}

/** What a function's own text shows. Minifiers and compilers change only the names in it. */
export interface Signature {
  source: string;
  params: Param[];
  isArrow: boolean;
  /** It has a `throw`, at any depth. */
  throws: boolean;
  /** It has `arguments` or a rest parameter. */
  forwards: boolean;
  /** `forwarded` is `this` only as the receiver of another function. */
  self: 'unused' | 'forwarded' | 'used';
  /** What its `return` statements give. */
  results: Result[];
}

const CHAINED_CALL = /^(?:await )?(\S+) \((?: \. (?:then|catch|finally) \()*$/;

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
  const outer = outline(source);
  if (!outer) return undefined;
  const results = own('return', outer.body, false).flatMap(resultOf);
  const fn = withMovedParams(outer.body) ?? outer;
  const { body } = fn;
  const isArrow = fn.text === '=>' || results.some(({ isOfArrow }) => isOfArrow);
  const selves = fn.text === '=>' ? [] : usesOfThis(body);
  const firstThis = selves.find(({ isForwarded }) => !isForwarded)?.item;
  const declared = splitAtCommas(fn.params);
  const named = declared.filter(([first]) => first!.text !== '...');
  return {
    source,
    isArrow,
    throws: flatten(body).some((item, at, all) => item.text === 'throw' && !isMemberName(all, at)),
    params: named.map((param) => paramOf(param, body, firstThis)),
    forwards:
      named.length < declared.length || (fn.text !== '=>' && own('arguments', body).length > 0),
    self: firstThis ? 'used' : selves.length > 0 ? 'forwarded' : 'unused',
    results,
  };
}

function paramOf([target, sign]: Item[], body: Item[], firstThis: Item | undefined): Param {
  const { kind, text } = target!;
  const hasDefault = sign?.text === '=';
  if (kind === 'group') {
    return {
      name: '{ … }',
      uses: new Set(['read']),
      isOptional: hasDefault,
      firstUse: hasDefault ? undefined : 'read',
      isOnlyAwaited: false,
      isAlwaysWaitedFor: true,
      isLeftBehind: false,
      comesAfterThis: false,
    };
  }
  const mentions = mentionsOf(text, body);
  const written = mentionsOf(text, writtenBody(body));
  // A function that works on `this`, and only gives its argument back, has its caller await that.
  const returned = own('return', body, false).map(variableOf);
  const isForCaller = firstThis && mentions.every(({ items, at }) => returned.includes(items[at]));
  const firstMention = mentions[0]?.items[mentions[0].at];
  const leader =
    firstThis && flatten(body).find((item) => item === firstThis || item === firstMention);
  return {
    name: text,
    uses: new Set(mentions.map((mention) => (isForCaller ? 'awaited' : useOf(mention)))),
    isOptional: hasDefault || mentions.some(isTested),
    firstUse: hasDefault || !mentions[0] ? undefined : firstUseOf(mentions[0]),
    isOnlyAwaited: mentions.every(isAwaitedAlone),
    isAlwaysWaitedFor: written.length === mentions.length && written.every(isWaitedFor),
    isLeftBehind: written.some(isLeftBehind),
    comesAfterThis: firstThis !== undefined && leader === firstThis,
  };
}

function firstUseOf(mention: Mention): Param['firstUse'] {
  if (useOf(mention) === 'read') return isTested(mention) ? undefined : 'read';
  return mention.isInTest ? 'checked' : undefined;
}

/** The variable that a `return` gives, also at the end of a minifier's `return a(), next`. */
function variableOf({ items, at }: Place): Item | undefined {
  const value = splitAtCommas(items.slice(at + 1, statementEnd(items, at + 1))).at(-1);
  return value?.length === 1 && value[0]!.kind === 'name' ? value[0] : undefined;
}

function usesOfThis(body: Item[]): { item: Item; isForwarded: boolean }[] {
  return own('this', body).flatMap((place) => {
    const inner = bodyThatIsGiven(place);
    if (inner) return usesOfThis(inner);
    const { items, at, call } = place;
    const callee = call?.items[call.at - 1]?.text ?? '';
    const isWhole = (items[at + 1]?.text ?? ',') === ',';
    return { item: items[at]!, isForwarded: isWhole && /^(?:apply|call|bind)$/.test(callee) };
  });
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
      helperArity > 2 ||
      ASYNC_HELPER.test(texts[0]!));
  const isGenerator = helperArity === 2 && texts.at(-2) !== 'call';
  const variable = variableOf(place)?.text;
  const callOf = CHAINED_CALL.exec(texts.join(' '))?.[1];
  const isOfArrow = helperArity === 4 && args![0]!.text !== 'this';
  return [{ isPromise, isGenerator, isOfArrow, variable, callOf }];
}
