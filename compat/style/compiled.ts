import { own, splitAtCommas, statementEnd, type Item, type Nested, type Place } from './outline';

// A compiler moves the body of an async function or a generator into the arguments of a helper.

/** What Babel and SWC call theirs. */
export const ASYNC_HELPER = /async_?to_?generator/i;
/** The method that runs a generator in Babel's ES5. */
const REGENERATOR = /^(?:w|wrap)$/;

/** The body in `__awaiter(this, …, function* () {})` or `__generator(this, function () {})`. */
export function compiledBody(args: Item[]): Item[] | undefined {
  const last = args.at(-1);
  const afterReceiver = args[args[0]?.text === 'void' ? 2 : 1];
  if (afterReceiver?.text !== ',' || !isFunction(last)) return undefined;
  const between = splitAtCommas(args).slice(1, -1);
  const isHelper =
    between.length > 0
      ? between.every(([first]) => /^(?:void|null|arguments|Promise|\[)$/.test(first!.text))
      : own('return', last.body, false).some(isStateChange);
  return isHelper ? last.body : undefined;
}

/** The moved body that the `this` at a place is handed to. */
export function bodyThatIsGiven({ items, at, call }: Place): Item[] | undefined {
  const [helper, args, , method] = [-4, -3, -2, -1].map((by) => call?.items[call.at + by]);
  // `_async_to_generator(function* () {}).call(this)`
  const wrapped = args?.kind === 'group' ? args.items.at(-1) : undefined;
  if (isFunction(wrapped) && ASYNC_HELPER.test(helper?.text ?? '')) return wrapped.body;
  // `_regenerator().w(function (_context) {}, _callee, this)`
  if (at > 0)
    return REGENERATOR.test(method?.text ?? '') ? items.find(isFunction)?.body : undefined;
  return compiledBody(items);
}

/** The code that was written, where `body` ends by handing that to a helper. */
export function writtenBody(body: Item[]): Item[] {
  const [result, ...others] = own('return', body, false);
  if (result?.items !== body || others.length > 0) return body;
  const value = body.slice(result.at + 1, statementEnd(body, result.at + 1));
  for (const [at, item] of value.entries()) {
    if (item.kind !== 'group' || item.text !== '(') continue;
    const callee = value[at - 1]?.text ?? '';
    const isRegenerated = /regenerator/i.test(value[0]!.text);
    const isNamed = ASYNC_HELPER.test(callee) || (isRegenerated && REGENERATOR.test(callee));
    const inner = compiledBody(item.items) ?? (isNamed && item.items.find(isFunction)?.body);
    if (inner) return writtenBody(inner);
  }
  return body;
}

/** TypeScript moves parameters with defaults too: `__awaiter(this, arguments, …, function* (…) {})`. */
export function withMovedParams(body: Item[]): Nested | undefined {
  const args = body.at(body.at(-1)?.text === ';' ? -2 : -1);
  if (body[0]?.text !== 'return' || args?.kind !== 'group') return undefined;
  const inner = args.items.at(-1);
  const isMoved = compiledBody(args.items) && args.items[2]?.text === 'arguments';
  return isMoved && isFunction(inner) && inner.params.length > 0 ? inner : undefined;
}

/** In ES5, a generator's body ends each step with the likes of `return [4, next]`. */
function isStateChange({ items, at }: Place): boolean {
  const last = items[statementEnd(items, at + 1) - 1];
  return last?.kind === 'group' && last.text === '[' && /^\d$/.test(last.items[0]?.text ?? '');
}

function isFunction(item: Item | undefined): item is Nested {
  return item?.kind === 'function' && item.text === 'function';
}
