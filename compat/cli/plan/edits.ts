import type { Form } from '../analysis/flow/uses';
import type { Span } from '../analysis/flow/value';

/** How the rewritten code names the `this` that co gave to what it ran. */
export type Driver = 'context' | 'this' | { param: string };

/** What takes the place of a `yield`, or of a `toPromise` that is no longer needed. */
export type Awaiting =
  /** `await value` */
  | { as: 'value' }
  /** `await next()` */
  | { as: 'next' }
  /** `await toPromise(value)` */
  | { as: 'wrapped' }
  /** `await Promise.all(values)`, with `toPromise` around the items at these indexes. */
  | { as: 'all'; wrapped: number[] }
  /** `await fn()`, for a function that was yielded uncalled. */
  | { as: 'call'; driverAs?: 'this' | 'argument' }
  /** `await convert(other)(ctx, next)`, for `yield other.call(this, next)`. */
  | { as: 'converted' };

export type Change =
  /** A generator becomes async. With a `form`, any function gets the context as a parameter. */
  | {
      kind: 'function';
      form?: Form;
      keepsThis?: boolean;
      /** koa-router 5 may call it, so its style has to show without its parameters' names. */
      isOnOldRouter?: boolean;
      /** It reads a member of its context, or runs `next`. */
      showsStyle?: boolean;
      /** The parameter in which a helper is handed a `next`. */
      nextAt?: number;
    }
  /** A `next` that is one branch of a yield is called. */
  | { kind: 'callNext' }
  /** A handler gets a parameter for `next` that it does not use. */
  | { kind: 'addNext' }
  /** The items at the `early` indexes are evaluated in statements of their own, above. */
  | { kind: 'await'; awaiting: Awaiting; driver?: Driver; early?: number[] }
  /** `yield*` becomes `yield`, in a generator that stays. */
  | { kind: 'undelegate' }
  /** `handler.call(ctx, next)` becomes `handler(ctx, next)`. */
  | { kind: 'handlerCall' }
  /** A wrapper gives way to what it wraps, or to a call of that. */
  | {
      kind: 'unwrap';
      calls: boolean;
      /** The function that returns this call may become async in its place. */
      mayMerge?: boolean;
    }
  /** A wrapper of generators gives way to its kin for async functions. */
  | { kind: 'rewrap'; as: 'Bluebird.method' | 'Q.done' | 'callbackify' }
  | { kind: 'new' }
  | { kind: 'behaviour'; id: string }
  | { kind: 'string'; value: string };

/** A change to the function, yield, call, member or literal that has just this span. */
export type Edit = Span & Change;
