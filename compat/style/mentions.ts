import {
  followsStatement,
  isMemberName,
  splitAtCommas,
  statementEnd,
  type Group,
  type Item,
} from './outline';

/** What surrounds a list of items. */
interface Around {
  bracket: Group['text'];
  /** The word before the bracket, such as `if`. */
  lead?: string;
  /** It is inside another function. */
  isNested: boolean;
  /** The function's own statement awaits or returns what it is part of. */
  isHeld: boolean;
  /** It is in a condition, or in the arguments of a call whose result is tested. */
  isInTest: boolean;
}

/** One place where a function's body names a variable. */
export interface Mention extends Around {
  /** The items around it, and its place among them. */
  items: Item[];
  at: number;
}

const BODY: Around = { bracket: '{', isNested: false, isHeld: false, isInTest: false };
const HOLDS = new Set(['await', 'yield', 'return']);
const TESTS = /^(?:if|while|!|\?|&&|\|\|)$/;

/**
 * Where `name` means the function's own variable. A minifier gives the same few names to the
 * variables of every inner scope.
 */
export function mentionsOf(name: string, items: Item[], around: Around = BODY): Mention[] {
  const { bracket, isNested } = around;
  const mentions: Mention[] = [];
  let { isHeld } = around;
  for (let at = 0; at < items.length; at++) {
    const item = items[at]!;
    const before = items[at - 1];
    if (before && (before.text === ';' || followsStatement(before, item))) isHeld = around.isHeld;
    if (!isNested && HOLDS.has(item.text)) isHeld = true;

    if (item.kind === 'function') {
      const isShadowed =
        titleStart(items, at - 1, name) !== undefined ||
        binds(item.params, name) ||
        declares(item.body, name) ||
        hoists(item.body, name);
      if (isShadowed) continue;
      // `new Promise` does not wait for what its function starts.
      const within = {
        isNested: true,
        isHeld: isHeld && around.lead !== 'Promise',
        isInTest: false,
      };
      mentions.push(...mentionsOf(name, item.params, { ...within, bracket: '(' }));
      mentions.push(...mentionsOf(name, item.body, { ...within, bracket: '{' }));
    } else if (item.kind === 'group') {
      const lead = isMemberName(items, at - 1) ? undefined : before?.text;
      const isScope = item.text === '{' || /^(?:let|const)$/.test(item.items[0]?.text ?? '');
      const isBound =
        (isScope && declares(item.items, name)) || (lead === 'catch' && binds(item.items, name));
      if (!isBound) {
        const signs = [lead, items[at - 2]?.text, items[at + 1]?.text];
        const isInTest =
          item.text === '(' && (around.isInTest || signs.some((sign) => TESTS.test(sign ?? '')));
        const inside = { bracket: item.text, lead, isNested, isHeld, isInTest };
        mentions.push(...mentionsOf(name, item.items, inside));
      } else if (item.text === '(') {
        // The variable of a `for` or a `catch` holds in the statement that follows.
        at = items[at + 1]?.text === '{' ? at + 1 : statementEnd(items, at + 1);
      }
    } else if (item.kind === 'name' && item.text === name && isVariable(items, at, bracket)) {
      mentions.push({ ...around, isHeld, items, at });
    }
  }
  return mentions;
}

function isVariable(items: Item[], at: number, bracket: Group['text']): boolean {
  const [before, after] = [items[at - 1]?.text, items[at + 1]];
  const isKey =
    bracket === '{' && after?.text === ':' && (before === ',' || startsStatement(items, at));
  const isLabel = before === 'break' || before === 'continue';
  const isMethod = after?.kind === 'function' && after.text === 'function';
  return !isKey && !isLabel && !isMethod && !isMemberName(items, at);
}

/** Whether a list of parameters or declarators gives `name` a new meaning. */
function binds(list: Item[], name: string): boolean {
  return splitAtCommas(list).some((part) => {
    const target = part[part[0]!.text === '...' ? 1 : part[1]?.text === ':' ? 2 : 0];
    return target?.kind === 'group' ? binds(target.items, name) : target?.text === name;
  });
}

function declares(block: Item[], name: string): boolean {
  return (
    hasVariable(block, name, /^(?:let|const)$/) ||
    block.some((_item, at) => {
      const start = titleStart(block, at, name);
      return start !== undefined && startsStatement(block, start);
    })
  );
}

/** Where `async function* name` or `class name` starts, if `name` at `at` is such a title. */
function titleStart(items: Item[], at: number, name: string): number | undefined {
  if (items[at]?.text !== name) return undefined;
  const keyword = items[at - 1]?.text === '*' ? at - 2 : at - 1;
  if (!/^(?:function|class)$/.test(items[keyword]?.text ?? '')) return undefined;
  return items[keyword - 1]?.text === 'async' ? keyword - 1 : keyword;
}

function startsStatement(items: Item[], at: number): boolean {
  const before = items[at - 1];
  if (!before || before.text === ';' || before.text === '{' || before.kind === 'function')
    return true;
  return items[at]!.startsLine && before.kind !== 'sign';
}

function hoists(block: Item[], name: string): boolean {
  return (
    hasVariable(block, name, /^var$/) ||
    block.some((item) => item.kind === 'group' && hoists(item.items, name))
  );
}

function hasVariable(block: Item[], name: string, keyword: RegExp): boolean {
  return block.some(
    (item, at) =>
      keyword.test(item.text) &&
      !isMemberName(block, at) &&
      binds(block.slice(at + 1, statementEnd(block, at)), name),
  );
}
