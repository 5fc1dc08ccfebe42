import { isGenerator, isGeneratorFunction, isThenable } from '../style/generators';
import { isCompiledGenerator } from '../style/signature';
import type { Next } from '../types';

/**
 * The `next` of generator middleware. In Koa 1 it is the downstream generator. This stands in for
 * one that yields the downstream promise and returns its value, so it runs nothing until it is
 * started, and nothing when it is started again.
 */
export class LazyNext implements IterableIterator<unknown> {
  /** `proceed` is let go once it is spent, so that a waiting request does not hold on to it. */
  constructor(private proceed: Next | undefined) {}

  get started(): boolean {
    return this.proceed === undefined;
  }

  start(): Promise<unknown> {
    const { proceed } = this;
    this.proceed = undefined;
    return proceed ? proceed() : Promise.resolve();
  }

  /** A tracing agent's wrapper, and a router's, take their first argument for the context. */
  forWrappers(ctx: unknown): this {
    const { req, params } = (ctx ?? {}) as { req?: unknown; params?: unknown };
    return Object.assign(this, { req, params });
  }

  next(value?: unknown): IteratorResult<unknown, unknown> {
    return this.started ? { value, done: true } : { value: this.start(), done: false };
  }

  return(value?: unknown): IteratorResult<unknown, unknown> {
    this.proceed = undefined;
    return { value, done: true };
  }

  throw(error: unknown): never {
    this.proceed = undefined;
    throw error;
  }

  [Symbol.iterator](): this {
    return this;
  }
}

/** Serves `await next` too. Others get no `then`, because in Koa 1 `return next` runs nothing. */
export class ThenableNext extends LazyNext {
  private downstream: Promise<unknown> | undefined = undefined;

  override start(): Promise<unknown> {
    return (this.downstream ??= super.start());
  }

  then(...reactions: Parameters<Promise<unknown>['then']>): Promise<unknown> {
    return this.start().then(...reactions);
  }

  catch(onRejected: (error: unknown) => unknown): Promise<unknown> {
    return this.start().catch(onRejected);
  }

  finally(onSettled: () => void): Promise<unknown> {
    return this.start().finally(onSettled);
  }
}

/** Whether a result is old code that has yet to run, and not just the value of `ctx.body = …`. */
export function isUnrun(result: unknown, ctx: unknown): boolean {
  return (
    result !== ctx &&
    (isGenerator(result) || isGeneratorFunction(result) || isCompiledGenerator(result)) &&
    !isThenable(result) &&
    !(result instanceof LazyNext) &&
    result !== (ctx as { body?: unknown } | undefined)?.body
  );
}

export function hasAnswer(ctx: unknown): boolean {
  const { body, status = 404 } = (ctx ?? {}) as { body?: unknown; status?: number };
  return body != null || status !== 404;
}
