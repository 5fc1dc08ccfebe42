import { isError, codedError, type Code } from '../errors';
import { nameOf } from '../style/names';
import type { Profile } from '../style/profile';
import type { Signature } from '../style/signature';
import type { Callable, Next } from '../types';
import { hasAnswer } from './legacy-next';

// The mistakes of a half-done migration, each told with the middleware's name and the fix.

const warned = new WeakMap<Callable, Set<Code>>();
const unreadable = new Set<string>();

const OLD_CONTAINERS = new Map([
  ['koa-route', 'Keep a generator there that yields its call, or upgrade koa-route to 4.'],
  ['koa-compose', 'Use compose() from koa/compat, or wrap the function in convert.back().'],
  ['koa-mount', 'Wrap the function in convert.back() from koa/compat, or upgrade koa-mount to 4.'],
]);
const EXPRESS =
  'takes (req, res, next), as Express middleware does. ' +
  "Wrap it with koa-connect, or use the package's Koa counterpart.";

/** `problem` goes on from the middleware's name. */
export function warnOnce(fn: Callable, code: Code, problem: string): void {
  const codes = warned.get(fn) ?? new Set();
  if (codes.has(code)) return;
  warned.set(fn, codes.add(code));
  process.emitWarning(`middleware "${nameOf(fn)}" ${problem}`, { code });
}

/** Express middleware may call its `next` from a callback, where nothing can catch the error. */
export function warnIfExpress(fn: Callable, signature: Signature | undefined): void {
  const [, second, ...more] = signature?.params ?? [];
  if (more.at(-1)?.uses.has('called') && !second!.uses.has('called')) {
    warnOnce(fn, 'KOEXIST_EXPRESS_MIDDLEWARE', EXPRESS);
  }
}

/** Has `next` warn when it is awaited and not called. */
export function warnIfAwaited(next: Next, fn: Callable): void {
  const problem =
    'awaits or returns next without calling it, so nothing follows it. Write await next().';
  Object.defineProperty(next, 'then', {
    get: () => warnOnce(fn, 'KOEXIST_HALF_CONVERTED', problem),
  });
}

export function warnOfEagerGuard(fn: Callable): void {
  warnOnce(
    fn,
    'KOEXIST_EAGER_GUARD',
    'refused a request, but koa-router 5 starts what follows such a function before it calls it. ' +
      'To guard a route, write async (ctx, next) => {} or function* (next) {}.',
  );
}

export function warnOfIdleWrapper(fn: Callable): void {
  warnOnce(
    fn,
    'KOEXIST_EAGER_GUARD',
    'used neither the request nor its arguments, so what follows it ran, as on koa-router 5. ' +
      'If it takes (ctx, next), wrap it in modern().',
  );
}

/** A factory makes many functions of one text, and one warning serves them all. */
export function warnOfSecondArgument(fn: Callable, isGiven: boolean): void {
  const key = `${nameOf(fn)} ${Function.prototype.toString.call(fn)}`;
  if (unreadable.has(key)) return;
  unreadable.add(key);
  const outcome = isGiven
    ? 'It is given the context there, where Koa 1 passed nothing. If that is what it expects, ' +
      'wrap it in legacy(). If not, register function* (next) { yield* fn.call(this, next); }.'
    : 'It is given nothing there, as on Koa 1. If it expects the context, wrap it in legacy(). ' +
      'If not, register function* (next) { yield* fn.call(this, next); }.';
  const problem = `does not show what it takes its second argument for. ${outcome}`;
  warnOnce(fn, 'KOEXIST_SECOND_ARGUMENT', problem);
}

export function droppedGenerator(fn: Callable): Error {
  return mistake(fn, 'KOEXIST_DROPPED_GENERATOR', dropped(fn));
}

/** A request that has its answer keeps it, as on stock Koa. */
export function reportDropped(fn: Callable, ctx: unknown): void {
  if (!hasAnswer(ctx)) throw droppedGenerator(fn);
  warnOnce(fn, 'KOEXIST_DROPPED_GENERATOR', dropped(fn));
}

function dropped(fn: Callable): string {
  return (
    'gave back a generator that nothing ran.\nWrap the generator function inside it in legacy(fn). ' +
    `If "${nameOf(fn)}" is itself Koa 1 middleware, wrap it in legacy().`
  );
}

export function startedTooEarly(fn: Callable): Error {
  return mistake(
    fn,
    'KOEXIST_EAGER_GUARD',
    'used this before its arguments, so what follows it was started first, as koa-router 5 does.\n' +
      'Wrap it in modern() if it takes (ctx, next), or in legacy() if it hides a generator.',
  );
}

/** `error`, or one that names the mistake if it is the TypeError that a known one leads to. */
export function explained(error: unknown, fn: Callable, { signature, arity }: Profile): unknown {
  if (!isError(error) || error.name !== 'TypeError' || 'code' in error) return error;
  const [first, second, third] = signature?.params ?? [];
  const isUncallable = (name: string): boolean =>
    error.message.startsWith(`${name} is not a function`);

  const isExpress = signature?.forwards === false ? third?.uses.size : arity > 2;
  if (isExpress && !second?.uses.has('called')) {
    return mistake(fn, 'KOEXIST_EXPRESS_MIDDLEWARE', EXPRESS, error);
  }
  if (
    first?.uses.has('called') ? isUncallable(first.name) : !first?.uses.size && isUncallable('next')
  ) {
    const problem =
      'calls a next that is no function.\nWrite yield next in function* (next) {}, ' +
      'or await next() in async (ctx, next) => {}. For Express middleware, use koa-connect.';
    return mistake(fn, 'KOEXIST_HALF_CONVERTED', problem, error);
  }

  const thrownIn = /\n\s+at .*[\\/](koa-(?:route|compose|mount))\d*[\\/]index\.js|\n/.exec(
    error.stack ?? '',
  )?.[1];
  if (!thrownIn || !/iterable|iterator|not a function/.test(error.message)) return error;
  const problem =
    `holds a function that is no generator, and this version of ${thrownIn} can only call generators.\n` +
    OLD_CONTAINERS.get(thrownIn)!;
  return mistake(fn, 'KOEXIST_HALF_CONVERTED', problem, error);
}

function mistake(fn: Callable, code: Code, problem: string, cause?: Error): Error {
  const error = codedError(code, `middleware "${nameOf(fn)}" ${problem}`);
  return cause ? Object.assign(error, { cause }) : error;
}
