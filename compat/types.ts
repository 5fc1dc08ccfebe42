/* eslint-disable @typescript-eslint/no-explicit-any -- `yield` and `next()` give untyped values. */

/** What async middleware calls to run the rest of the stack. */
export type Next = () => Promise<any>;

/** What generator middleware yields to run the rest of the stack. */
export interface LegacyNext {
  [Symbol.iterator](): Iterator<unknown, any, any>;
}

export type ModernMiddleware<Context = any> = (ctx: Context, next: Next) => any;

export type LegacyMiddleware<Context = any> = (
  this: Context,
  next: LegacyNext,
  ctx: Context,
) => Generator<unknown, any, any>;

/**
 * Middleware of either style. TypeScript types a function's parameters before it sees whether the
 * function is a generator, so overloads cannot tell the two apart, and each parameter is both.
 */
export type AnyMiddleware<Context = any, Result = any> = (
  this: Context,
  ctxOrNext: Context & LegacyNext,
  nextOrCtx: Next & Context,
) => Result;

/** Middleware that a container of either era can call. */
export interface DualMiddleware<Context = any> {
  (this: Context, next?: LegacyNext): Generator<unknown, any, any>;
  (ctx: WithoutRouter<Context>, next?: Next): Promise<any>;
  (ctx: Context, next?: Next): Promise<any>;
}

/**
 * @koa/router infers its context from a handler's, and these two members hold that type again. From
 * TypeScript 7, a `RouterContext` no longer fits the result.
 */
type WithoutRouter<Context> = {
  [Key in keyof Context as Exclude<Key, 'router' | 'matched'>]: Context[Key];
};

/** A function of the user's, before its style is known. */
export type Callable = (this: any, ...args: any[]) => unknown;

/** One middleware or a whole stack, with its calling style hidden. It rejects; it never throws. */
export interface Runnable {
  run(ctx: unknown, proceed: Next): Promise<unknown>;
}
