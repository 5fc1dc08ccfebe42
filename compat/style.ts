import { inspect } from 'node:util';
import { isDouble } from './doubles';
import { codedError } from './errors';
import { isAsyncGenerator, isGeneratorFunction } from './generators';
import { signatureOf, type Signature } from './signature';
import type { Callable } from './types';

/**
 * - `modern`: called with `(ctx, next)`.
 * - `generator`: called with `(next, ctx)`.
 * - `thenable`: the same, with a `next` that can also be awaited.
 * - `eager`: the same, with the promise of a downstream that has already started.
 */
export type Style = 'modern' | 'generator' | 'thenable' | 'eager';

/** Where a function was registered, since two hosts have a convention of their own. */
export type Host = 'koa' | 'experimental' | 'koa-router 5';

export interface Placement {
  host?: Host;
  /** From `legacy()` or `modern()`. */
  declared?: Style;
  /** A router's param handler takes the parameter's value first. */
  takesValue?: boolean;
}

/** How to call one function, and which of the checks on its calls it cannot do without. */
export interface Profile {
  style: Style;
  /** It may turn out to be a generator function once it is called. */
  uncertain: boolean;
  /** It may return something other than the result of `next()`. */
  returnsValue: boolean;
  /** It may leave the promise from `next()` without a listener. */
  mayDropNext: boolean;
}

// Compilers put `_` before a name, or a number after it, to avoid shadowing.
const CONTEXT = /^_?(?:ctx|context)\d*$/;
const NEXT = /^_?next\d*$/;
const RETURNS_VALUE = /\breturn\b(?![ \t]*[;}\r\n])/;
const FORWARDS_CALL = /\b(?:apply|call|arguments)\b|\.\.\.|generator|function\s*\*/i;
const IS_PROMISE = /^\s*(?:(?:new\s+)?Promise\b|_?next\d*\b|[^;]*\.then\s*\()/;
const NESTED_FUNCTION = /=>|\bfunction\b|\basync\b|$/;

export function nameOf(fn: Callable): string {
  const { _name, displayName } = fn as { _name?: unknown; displayName?: unknown };
  return String(_name || (isDouble(fn) && displayName) || fn.name || 'anonymous');
}

/** Refuses what no style can run. */
export function assertFunction(fn: unknown): asserts fn is Callable {
  if (typeof fn !== 'function') {
    const isRouter = typeof (fn as { routes?: unknown } | undefined)?.routes === 'function';
    const found = isRouter ? 'a router' : inspect(fn, { depth: -1, maxStringLength: 40 });
    const fix = isRouter ? 'router.routes()' : 'async (ctx, next) => {} or function* (next) {}';
    throw codedError(
      'KOEXIST_NOT_A_FUNCTION',
      `middleware must be a function! Got ${found}.\nPass ${fix}.`,
    );
  }
  if (isAsyncGenerator(fn)) {
    throw codedError(
      'KOEXIST_ASYNC_GENERATOR',
      `middleware "${nameOf(fn as Callable)}" is an async generator, which Koa cannot run.\n` +
        'Use async (ctx, next) => {} or function* (next) {}.',
    );
  }
}

export function profileOf(fn: Callable, placement: Placement): Profile {
  assertFunction(fn);
  const { host = 'koa', declared, takesValue } = placement;
  // A double's text is Sinon's own.
  const signature = isDouble(fn) ? undefined : signatureOf(fn);
  if (takesValue && signature?.params[0] !== '...') signature?.params.shift();

  const checks = checksFor(signature);
  const certainly = (style: Style): Profile => ({ style, uncertain: false, ...checks });
  if (declared === 'modern') return certainly('modern');

  if (isGeneratorFunction(fn)) {
    if (signature && !declared) assertFullyGenerator(fn, signature);
    return certainly(host === 'experimental' ? 'thenable' : 'generator');
  }
  if (declared) return certainly(declared);

  const first = signature?.params[0] ?? '';
  const isAsync = (fn as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction';
  const mayHideGenerator = !isAsync && checks.returnsValue && !CONTEXT.test(first);

  if (host !== 'koa' && signature && takesOnlyNext(signature)) {
    if (host === 'experimental' || takesValue) return certainly('thenable');
    return {
      style: 'eager',
      uncertain: mayHideGenerator && !returnsPromises(signature),
      ...checks,
    };
  }
  if (NEXT.test(first)) return certainly('thenable');
  return { style: 'modern', uncertain: mayHideGenerator, ...checks };
}

/** The shape of a function that reads the context from `this`. */
function takesOnlyNext({ isArrow, params }: Signature): boolean {
  const [first = ''] = params;
  return !isArrow && params.length <= 1 && !CONTEXT.test(first) && !/^[{[]/.test(first);
}

/** Whether each `return` ahead of any nested function plainly gives a promise. */
function returnsPromises({ body }: Signature): boolean {
  const [, ...results] = body.slice(0, body.search(NESTED_FUNCTION)).split(/\breturn\b/);
  return (
    results.length > 0 &&
    results.every((text) => IS_PROMISE.test(text)) &&
    !FORWARDS_CALL.test(body)
  );
}

/**
 * Most middleware only ever awaits or returns `next()`, and needs no watching. Text that leaves any
 * doubt, a comment included, only costs the function that fast path.
 */
function checksFor(signature?: Signature): Pick<Profile, 'returnsValue' | 'mayDropNext'> {
  if (!signature) return { returnsValue: true, mayDropNext: true };
  const { params, body } = signature;
  const next = /^\w+$/.exec(params[1] ?? 'next')?.[0];
  if (!next || params.includes('...') || /\barguments\b/.test(body)) {
    return { returnsValue: RETURNS_VALUE.test(body), mayDropNext: true };
  }
  const waited = String.raw`\b(?:return[ \t]+await|return|await)[ \t]+${next}\(\)(?!\s*[.,?|&])`;
  // From the first nested function on, it may be that function which waits, and not the middleware.
  const own = body.search(NESTED_FUNCTION);
  const rest = body.slice(0, own).replace(new RegExp(waited, 'g'), '_') + body.slice(own);
  return {
    returnsValue: RETURNS_VALUE.test(rest),
    mayDropNext: new RegExp(String.raw`\b${next}\b`).test(rest),
  };
}

function assertFullyGenerator(fn: Callable, { params, body }: Signature): void {
  const [first = '', second] = params;
  // Koa 1 code may misname a parameter that it never reads.
  const expectsContext =
    CONTEXT.test(first) &&
    (second !== undefined || (body.includes(`${first}.`) && !/\bthis\b/.test(body)));
  const expectsNext =
    second !== undefined &&
    (NEXT.test(second) ||
      (/^\w+$/.test(second) && new RegExp(`\\byield ${second}\\(\\)`).test(body)));
  if (!expectsContext && !expectsNext && first !== '{') return;
  throw codedError(
    'KOEXIST_HALF_CONVERTED',
    `middleware "${nameOf(fn)}" is declared as function* (${params.join(', ').replace('{', '{ … }')}), ` +
      'but a generator is given next first.\n' +
      'Use async (ctx, next) => {} with await next(), or function* (next, ctx) {} with yield next.',
  );
}
