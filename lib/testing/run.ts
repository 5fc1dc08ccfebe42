import type { AsyncLocalStorage } from 'node:async_hooks';
import { nothingFollows } from '../../compat/adapter/dual';
import { Stack } from '../../compat/adapter/stack';
import type { AnyMiddleware } from '../../compat/types';
import { explainBadYield } from './app-errors';
import {
  CONTEXT_OPTIONS,
  createContext,
  type ContextOptions,
  type TestContext,
} from './create-context';
import { keepFlowing } from './fake-timers';
import { checkOptions, expected, hasMethod, invalid } from './options';

export interface RunOptions<Context = TestContext> extends ContextOptions {
  /** A context to use, in place of the options that would make one. */
  ctx?: Context;
  /** What follows: any middleware, or a bare stub. */
  next?: AnyMiddleware<Context>;
}

export interface RunResult<Context = TestContext> {
  ctx: Context;
  /** What the first middleware returned. */
  result: unknown;
  /** Whether the last middleware went on to what follows. */
  nextCalled: boolean;
}

/** What a run reads from a context's app, which a context made by hand may not have. */
interface Settings {
  experimental?: boolean;
  ctxStorage?: AsyncLocalStorage<unknown>;
}

/** Runs middleware of any style as an app would, but writes no response and catches no error. */
export async function run<Context = TestContext>(
  middleware: AnyMiddleware<Context> | readonly AnyMiddleware<Context>[],
  options: RunOptions<Context> = {},
): Promise<RunResult<Context>> {
  const ctx = contextFor(options);
  const { app = {} } = ctx as { app?: Settings };
  const stack = stackOf([middleware].flat(), app);
  const rest = stackOf(options.next ? [options.next] : [], app);

  let nextCalled = false;
  const start = (): Promise<unknown> =>
    stack.run(ctx, () => {
      nextCalled = true;
      return rest.run(ctx, nothingFollows);
    });

  try {
    const result = await keepFlowing(app.ctxStorage?.run(ctx, start) ?? start());
    return { ctx, result, nextCalled };
  } catch (error) {
    throw explainBadYield(error);
  }
}

function contextFor<Context>(options: RunOptions<Context>): Context {
  if (hasMethod(options, 'throw') && hasMethod(options, 'onerror')) {
    throw invalid('run() was given a context as its options. Use run(middleware, { ctx }).');
  }
  checkOptions('run', options, [...CONTEXT_OPTIONS, 'ctx', 'next']);
  const { ctx, next, ...others } = options;
  if (next !== undefined && typeof next !== 'function') {
    throw expected('The next option', 'a middleware or a stub', next);
  }
  if (ctx === undefined) return createContext(others) as Context;

  if (typeof ctx !== 'object' || ctx === null) throw expected('The ctx option', 'a context', ctx);
  const [unused] = Object.entries(others).find(([, value]) => value !== undefined) ?? [];
  if (unused) {
    throw invalid(`run() cannot apply "${unused}" to a ready ctx. Pass it to createContext().`);
  }
  return ctx;
}

/** Refuses what `app.use()` would, before anything runs. */
function stackOf(list: unknown[], settings: Settings): Stack {
  const stack = new Stack(list, settings);
  for (const fn of list) stack.prepare(fn);
  return stack;
}
