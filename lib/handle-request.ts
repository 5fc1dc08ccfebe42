import { nothingFollows } from '../compat/adapter/dual';
import type { Runnable } from '../compat/types';
import { fail } from './errors/fail';
import { watchSocket } from './errors/socket';
import { hasReadableTarget } from './http/urls';
import { respond } from './respond';
import type { Context } from './types/internal';

/** Koa 1 passes the context as `this`, and later versions as the argument. */
export type Runner = (this: Context, ctx?: Context) => Promise<unknown>;

export function runnerOf(stack: Runnable): Runner {
  return function run(ctx) {
    return stack.run(ctx ?? this, nothingFollows);
  };
}

/** Runs the middleware, and answers with its response or its error. It never rejects. */
export function handleRequest(ctx: Context, run: Runner): Promise<void> {
  ctx.res.statusCode = 404;
  watchSocket(ctx);
  return start(ctx, run).then(
    () => {
      try {
        respond(ctx);
      } catch (error) {
        fail(ctx, error);
      }
    },
    (error: unknown) => fail(ctx, error),
  );
}

function start(ctx: Context, run: Runner): Promise<unknown> {
  try {
    if (!hasReadableTarget(ctx.req)) {
      ctx.status = 400;
      return Promise.resolve();
    }
    // A Koa 1 framework passes `co.wrap(compose(…))`, which would take an argument for `next`.
    return Promise.resolve('__generatorFunction__' in run ? run.call(ctx) : run.call(ctx, ctx));
  } catch (error) {
    return Promise.reject(error);
  }
}
