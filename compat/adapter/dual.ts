import { types } from 'node:util';
import { isGenerator, isGeneratorFunction, isThenable, type Coroutine } from '../style/generators';
import type { Callable, DualMiddleware, Next, Runnable } from '../types';
import { drive, SETTLED } from './drive';
import { LazyNext } from './legacy-next';

const GeneratorFunction = function* () {}.constructor;

const runnables = new WeakMap<object, Runnable>();
/** Two copies of koexist that share a router must not wrap each other's work at every request. */
const DUAL = Symbol.for('koexist.dual');
/** These say how a function is to be called, in which a wrapper differs. */
const OF_ITS_KIND = /^(?:constructor|prototype|arguments|caller|Symbol\(Symbol\.toStringTag\))$/;

/** The `next` at the end of a stack. */
export const nothingFollows: Next = () => SETTLED;

export function calledTwice(): Promise<never> {
  return Promise.reject(new Error('next() called multiple times'));
}

/** What one of our own wrappers runs, so that wrapping it again adds no work. */
export function runnableBehind(fn: unknown): Runnable | undefined {
  return runnables.get(fn as object);
}

/** Makes `wrapper` answer to the name of `original`, and to its own properties, such as `router`. */
export function standIn<T extends object>(wrapper: T, runnable: Runnable, original?: Callable): T {
  runnables.set(wrapper, runnable);
  if (!original) return wrapper;
  for (const key of Reflect.ownKeys(original)) {
    if (key === DUAL || OF_ITS_KIND.test(String(key))) continue;
    const own = Object.getOwnPropertyDescriptor(original, key)!;
    // V8 is slow to read from a function whose name or length was redefined.
    if ((key === 'name' || key === 'length') && own.value === (wrapper as Callable)[key]) continue;
    Object.defineProperty(wrapper, key, { ...own, configurable: true });
  }
  return wrapper;
}

/** A function that gives a promise for `fn(ctx, next)`, and a generator for `fn.call(ctx, next)`. */
export function dual(runnable: Runnable, original?: Callable): DualMiddleware {
  const name = String(original?.name ?? 'middleware');
  // It is named as it is made, since V8 is slow to read from a function that was renamed.
  const middleware = {
    [name]: function (this: unknown, first?: unknown, second?: unknown): unknown {
      return callInEitherStyle(runnable, this, first, second);
    },
  }[name]!;
  // koa-router 5 starts downstream early unless a handler's constructor has this name.
  Object.defineProperty(middleware, 'constructor', { value: GeneratorFunction });
  // The function itself is the mark, since a tracing wrapper copies its properties.
  Object.defineProperty(middleware, DUAL, { value: middleware });
  return standIn(middleware, runnable, original) as DualMiddleware;
}

export function isDual(fn: Callable): boolean {
  return typeof fn === 'function' && (fn as { [DUAL]?: unknown })[DUAL] === fn;
}

/** The arguments tell the style: they are `(ctx, next?)` or `(next?, ctx?)`. */
export function callInEitherStyle(
  runnable: Runnable,
  self: unknown,
  first: unknown,
  second: unknown,
): Promise<unknown> | Coroutine {
  const isModern = typeof second === 'function' || isContext(first);
  return isModern
    ? runWith(runnable, first, second)
    : asGenerator(runnable, isContext(second) ? second : self, first);
}

function isContext(value: unknown): boolean {
  // koa-mount 1 makes a generator function for each request, whose objects are slow to look into.
  if (typeof value !== 'object' || value === null || types.isGeneratorObject(value)) return false;
  return !isGenerator(value) && !isThenable(value);
}

export function* asGenerator(runnable: Runnable, ctx: unknown, next: unknown): Coroutine {
  const outcome = runWith(runnable, ctx, next);
  return outcome === SETTLED ? undefined : yield outcome;
}

/** Runs `runnable` with a `next` from a container of any era. */
export function runWith(runnable: Runnable, ctx: unknown, next: unknown): Promise<unknown> {
  let called = false;
  return runnable.run(ctx, () => {
    if (called) return calledTwice();
    called = true;
    return next == null ? SETTLED : follow(ctx, next);
  });
}

function follow(ctx: unknown, next: unknown): Promise<unknown> {
  try {
    if (isGeneratorFunction(next)) next = next.call(ctx, new LazyNext(nothingFollows), ctx);
    // koa-compose lets the last `next` be middleware itself.
    else if (typeof next === 'function') next = next.call(ctx, ctx, nothingFollows);
    return isGenerator(next) && !isThenable(next) ? drive(next, ctx) : Promise.resolve(next);
  } catch (error) {
    return Promise.reject(error);
  }
}
