import type { Mention } from './mentions';
import { followsStatement, splitAtCommas, type Item } from './outline';

// What one mention of a parameter shows about the argument that it expects.

/**
 * - `read`: a member is read or set, as only a context's would be.
 * - `awaited`: it is awaited or yielded, or its `then` is called.
 * - `passed`: anything else, which shows nothing.
 */
export type Use = 'read' | 'called' | 'awaited' | 'passed';

/** A `next` has these members, and an app may give its context ones of the same names. */
const SHARED_MEMBER = /^(?:catch|finally|next|call|apply|bind|constructor|name|length)$/;
const CHAINING_METHOD = /^(?:then|catch|finally)$/;
const GOES_ON = new Set(['.', '?.', '?', '??', '||', '&&', ',', '(', '[']);
/** Signs that hand a value on, and do not look at it. */
const NEUTRAL_BEFORE = new Set([',', ';', ':', '?', '=', '...', '*']);
/** The last two are TypeScript's, for the command, which reads source. */
const NEUTRAL_AFTER = new Set([',', ';', ':', 'else', '!', 'as']);

export function useOf(mention: Mention): Use {
  const { items, at } = mention;
  const [earlier, before, , after, member] = [-2, -1, 0, 1, 2].map((by) => items[at + by]?.text);
  if (after === '(' || (after === '?.' && member === '(')) return 'called';
  if (after === '.' || after === '?.') return useOfMember(member ?? '', items[at + 3]);
  if (before === '=' && earlier === '{') return 'read';
  if (after === '[') return 'passed';
  return isAfterAwait(mention) && !/^(?:&&|\|\||\?\??)$/.test(after ?? '') ? 'awaited' : 'passed';
}

function useOfMember(member: string, after: Item | undefined): Use {
  const args = argumentsIn(after);
  if (member === 'then') return args ? 'awaited' : 'passed';
  if (!SHARED_MEMBER.test(member) || after?.text === '=') return 'read';
  // As in `ctx.call('service')`.
  return /^['"]/.test(args?.[0]?.text ?? '') ? 'read' : 'passed';
}

/** Whether the value itself is tested, compared, computed with or assigned. */
export function isTested({ items, at, bracket, lead }: Mention): boolean {
  const [before, item, after] = [items[at - 1], items[at]!, items[at + 1]];
  const next = after && !followsStatement(item, after) ? after : undefined;
  if (next && (next.kind === 'group' || next.text === '.')) return false;
  if (next?.text.includes('==') && items[at + 2]?.text === 'this') return false;
  if (before?.text.includes('==') && items[at - 2]?.text === 'this') return false;
  return (
    bracket === '`' ||
    (bracket === '(' && /^(?:if|while|switch)$/.test(lead ?? '')) ||
    before?.text === 'typeof' ||
    (before?.kind === 'sign' && !NEUTRAL_BEFORE.has(before.text)) ||
    (next !== undefined && !NEUTRAL_AFTER.has(next.text))
  );
}

/** Whether it is `await next;` or `next.then(…)`, and not `use(await ctx)`. */
export function isAwaitedAlone(mention: Mention): boolean {
  const { items, at, bracket } = mention;
  if (useOf(mention) !== 'awaited') return false;
  if (items[at + 1]?.text === '.') return true;
  const [earlier, keyword] = [items[at - 2], items[at - 1]!];
  const isFirst = !earlier || /^[;,]$/.test(earlier.text) || followsStatement(earlier, keyword);
  return bracket === '{' && isFirst && /^(?:await|yield)$/.test(keyword.text);
}

/** Whether it may start `next` in a promise that the function does not wait for. */
export function isLeftBehind(mention: Mention): boolean {
  const { items, at, isHeld } = mention;
  if (isHeld || isTested(mention)) return false;
  // What is chained to `next()` itself is watched without help.
  const isKept = items[at - 1]?.text === '=';
  const takesBoth =
    items[at + 3]?.text === 'then' && splitAtCommas(argumentsIn(items[at + 4]) ?? []).length > 1;
  return !(items[at + 1]?.text === '(' && (isKept || takesBoth));
}

/** Whether it is a call that the function awaits or returns, perhaps through `.catch(…)`. */
export function isWaitedFor(mention: Mention): boolean {
  const { items, at, isNested } = mention;
  if (isNested || items[at + 1]?.text !== '(') return false;
  const isReturned = items[at - 1]?.text === 'return' && !items[at]!.startsLine;
  let end = at + 2;
  while (isChainedAt(items, end)) end += 3;
  return (isReturned || isAfterAwait(mention)) && !GOES_ON.has(items[end]?.text ?? '');
}

/** Whether what stands before it is `await`, `yield`, or what a compiler makes of those. */
function isAfterAwait({ items, at, bracket }: Mention): boolean {
  const lead = items
    .slice(Math.max(0, at - 6), at)
    .map(({ text }) => text)
    .join(' ');
  // TypeScript's ES5 is `return [4, next]`, and Babel's `_context.n = 1; return next`.
  if (bracket === '[') return lead === '4 ,' || /(?:^| )(?:await|yield)$/.test(lead);
  return /(?:^| )(?:await|yield|yield \*|\. (?:n|next) = \d+ (?:; return|,))$/.test(lead);
}

function argumentsIn(item: Item | undefined): Item[] | undefined {
  return item?.kind === 'group' && item.text === '(' ? item.items : undefined;
}

function isChainedAt(items: Item[], at: number): boolean {
  const [dot, method = '', args] = items.slice(at, at + 3).map(({ text }) => text);
  return dot === '.' && CHAINING_METHOD.test(method) && args === '(';
}
