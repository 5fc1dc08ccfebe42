/* eslint-disable @typescript-eslint/no-explicit-any -- without a context type, any context fits */
import { isGeneratorFunction, type Coroutine } from '../style/generators';
import { assertFunction } from '../style/refusals';
import type { Style } from '../style/style';
import type {
  AnyMiddleware,
  Callable,
  DualMiddleware,
  LegacyMiddleware,
  LegacyNext,
  ModernMiddleware,
  Next,
  Runnable,
} from '../types';
import { adapt } from './adapt';
import { compose } from './compose';
import { drive } from './drive';
import { asGenerator, dual, runWith, standIn } from './dual';
import { layerOf } from './layer';
import { LazyNext } from './legacy-next';

/** Makes middleware of any style into `(ctx, next)` middleware. */
export function convert<Context = any>(fn: AnyMiddleware<Context>): ModernMiddleware<Context> {
  const runnable = adapt(fn);
  if (layerOf(fn, runnable)?.isModern) {
    return fn as ModernMiddleware<Context>;
  }
  return named((ctx: unknown, next: unknown) => runWith(runnable, ctx, next), runnable, fn);
}

/** Makes middleware of any style into generator middleware. */
convert.back = function back<Context = any>(fn: AnyMiddleware<Context>): LegacyMiddleware<Context> {
  const runnable = adapt(fn);
  if (fn.constructor.name === 'GeneratorFunction' && isGeneratorFunction(fn)) {
    return fn as LegacyMiddleware<Context>;
  }
  function* converted(this: unknown, next: unknown): Coroutine {
    return yield* asGenerator(runnable, this, next);
  }
  return named(converted, runnable, fn);
};

/** Lets koa-route 3 or later call a generator that takes a path's captures, and then `next`. */
convert.route = function route(fn: (...args: any[]) => unknown): (...args: any[]) => unknown {
  assertFunction(fn);
  if (!isGeneratorFunction(fn)) return fn;
  return (ctx: unknown, ...captures: unknown[]) => {
    const next = new LazyNext(captures.pop() as Next);
    return drive(fn.call(ctx, ...captures, next) as Coroutine, ctx);
  };
};

/** `compose`, for an array or for separate arguments. */
convert.compose = function composeAll<Context = any>(
  ...middleware: AnyMiddleware<Context>[] | [AnyMiddleware<Context>[]]
): DualMiddleware<Context> {
  return compose(middleware.flat());
};

/** States that `fn` takes `(next, ctx)`, where its text and type do not show it. */
export function legacy<Context = any>(fn: LegacyMiddleware<Context>): DualMiddleware<Context>;
export function legacy<Context = any>(
  fn: (this: Context, next: LegacyNext, ctx: Context) => unknown,
): DualMiddleware<Context>;
export function legacy(fn: Callable): DualMiddleware {
  return declare(fn, 'thenable');
}

/** States that `fn` takes `(ctx, next)`, whatever its parameters are called. */
export function modern<Context = any>(
  fn: (this: Context, ...args: Parameters<ModernMiddleware<Context>>) => unknown,
): DualMiddleware<Context> {
  return declare(fn, 'modern');
}

function declare(fn: Callable, declared: Style): DualMiddleware {
  assertFunction(fn);
  return dual(adapt(fn, { declared }), fn);
}

/** `DEBUG=koa*` on stock Koa lists middleware by `_name`. */
function named<T extends object>(wrapper: T, runnable: Runnable, original: Callable): T {
  const { _name: title } = original as { _name?: string };
  standIn(wrapper, runnable, original);
  return title ? wrapper : Object.assign(wrapper, { _name: original.name });
}
