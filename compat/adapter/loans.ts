import type { Callable, Next } from '../types';

// Members that an object has for the length of one call, where a function's style did not show.

export type TakeBack = () => void;
type Members = Record<PropertyKey, unknown>;
type Loan = [key: PropertyKey, during: PropertyDescriptor, after?: PropertyDescriptor];

export function lend(target: object, loans: Loan[]): TakeBack {
  const undo = loans.map(([key, during, after]) => {
    after ??= Object.getOwnPropertyDescriptor(target, key);
    Reflect.defineProperty(target, key, { ...during, configurable: true });
    return () =>
      after ? Reflect.defineProperty(target, key, after) : Reflect.deleteProperty(target, key);
  });
  return () =>
    undo
      .splice(0)
      .reverse()
      .forEach((step) => step());
}

/** Lets the context be the `next` of a generator that was given it first. */
export function lendNext(ctx: object, next: IterableIterator<unknown>): TakeBack {
  return lend(ctx, [
    ['next', { value: next.next.bind(next) }],
    [Symbol.iterator, { value: () => next }],
  ]);
}

/** Gives `next` the members of the context, for a function that may take it for that. */
export function withMembersOf(ctx: unknown, next: Next): Next {
  const members = new Proxy(Function.prototype as Callable, {
    get: (target, key) => Reflect.get(key in target ? target : (ctx as object), key),
    set: (_target, key, value) => Reflect.set(ctx as object, key, value),
  });
  return Object.setPrototypeOf(next, members) as Next;
}

/** Calls `act` just before the context is next used. Every alias goes through an own field of it. */
export function beforeUse(ctx: Members, act: () => void): TakeBack {
  const takeBack = lend(
    ctx,
    Object.entries(Object.getOwnPropertyDescriptors(ctx))
      // Tracing wrappers read `req`, whatever they wrap.
      .filter(([key, { writable, configurable }]) => writable && configurable && key !== 'req')
      .map(([key, field]) => [key, wire(key), field]),
  );
  function wire(key: string): PropertyDescriptor {
    return {
      enumerable: true,
      get: () => (takeBack(), act(), ctx[key]),
      set: (value: unknown) => (takeBack(), act(), (ctx[key] = value)),
    };
  }
  return takeBack;
}

/** Calls `act` just before the body or the status is next set. */
export function beforeAnswer(ctx: Members, act: () => void): TakeBack {
  const response = Object(ctx.response) as Members;
  const wire = (key: string): PropertyDescriptor => ({
    get: () => Reflect.get(Object.getPrototypeOf(response), key, response),
    set: (value: unknown) => (takeBack(), act(), (response[key] = value)),
  });
  const keys = ['body', 'status'].filter((key) => !Object.hasOwn(response, key));
  const takeBack = lend(
    response,
    keys.map((key) => [key, wire(key)]),
  );
  return takeBack;
}
