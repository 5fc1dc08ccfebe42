import type { Callable, Next } from '../types';
import type { LazyNext, ThenableNext } from './legacy-next';

// Arguments for a function whose text does not show whether it takes `(ctx, next)` or `(next, ctx)`.

type Members = Record<PropertyKey, unknown>;

const NEXT_MEMBERS: PropertyKey[] = ['then', 'catch', 'finally', 'next', Symbol.iterator];

/** The first argument and `this` of one call, and what the function has shown by using them. */
export abstract class Either {
  /** What it took its first argument for. */
  verdict: 'context' | 'next' | undefined = undefined;
  abstract readonly argument: unknown;
  abstract readonly self: unknown;

  constructor(
    protected readonly ctx: Members,
    private readonly next: ThenableNext,
  ) {}

  decide(verdict: 'context' | 'next'): void {
    this.verdict ??= verdict;
  }

  /** The call is over. */
  end(): void {}

  protected memberOfNext(key: PropertyKey): Callable {
    this.decide('next');
    return (this.next[key as 'then'] as Callable).bind(this.next);
  }
}

/** Passes a proxy, so that no use of the context by other middleware is taken for the function's. */
export class EitherByProxy extends Either {
  readonly argument: unknown;
  readonly self: unknown;

  /** `onSelf` is told of each use of `this`. */
  constructor(ctx: Members, next: ThenableNext, onSelf?: () => void) {
    super(ctx, next);
    this.argument = watched(
      ctx,
      (key) => key !== 'constructor' && typeof key === 'string' && this.decide('context'),
      (key) => (this.takesForNext(key) ? this.memberOfNext(key) : undefined),
    );
    this.self = onSelf ? watched(ctx, onSelf) : ctx;
  }

  private takesForNext(key: PropertyKey): boolean {
    if (this.verdict === 'next' && (key === 'throw' || key === 'return')) return true;
    return this.verdict !== 'context' && NEXT_MEMBERS.includes(key);
  }
}

/**
 * Passes the context itself, which modern code may use as a key. Until its first use, the context
 * has the members of `next` too. `this` is a proxy, which tells a use of `this` from that.
 */
export class EitherInPlace extends Either {
  readonly argument: unknown;
  readonly self: unknown;
  private restore: (() => void) | undefined;
  private usedSelf = false;
  private readonly hasRefused: () => boolean;

  /** With `isSelfReal` there is no proxy, and so no use of the context shows anything. */
  constructor(ctx: Members, next: ThenableNext, isSelfReal = false) {
    super(ctx, next);
    const res = ctx.res as { statusCode: number } | undefined;
    const before = res?.statusCode;
    this.hasRefused = () => res !== undefined && res.statusCode !== before && res.statusCode >= 300;
    this.argument = ctx;
    this.self = isSelfReal ? ctx : watched(ctx, () => (this.usedSelf = true));
    // Every alias goes through one of the context's own members. Tracing wrappers read `req`.
    const fields = isSelfReal ? [] : Object.keys(ctx).filter((key) => key !== 'req');
    this.restore = redefine(ctx, [
      ...fields.flatMap((key) => this.tripwire(key)),
      ...NEXT_MEMBERS.map((key): Definition => [key, this.loan(key)]),
    ]);
  }

  override decide(verdict: 'context' | 'next'): void {
    super.decide(verdict);
    if (this.verdict === 'context') this.end();
  }

  override end(): void {
    this.restore?.();
    this.restore = undefined;
  }

  private loan(key: PropertyKey): PropertyDescriptor {
    const { ctx, hasRefused } = this;
    const member = (): Callable => {
      const method = this.memberOfNext(key);
      return (...args) => {
        // What follows must not find the context thenable. An iterator is asked more than once.
        if (key !== 'next') this.end();
        return method(...args);
      };
    };
    return {
      get(this: unknown): unknown {
        // A guard may give the context back from an async function, which is not to await `next`.
        return this === ctx && !hasRefused() ? member() : undefined;
      },
    };
  }

  private tripwire(key: string): Definition[] {
    const field = Object.getOwnPropertyDescriptor(this.ctx, key)!;
    if (!field.writable || !field.configurable) return [];
    // The request and the response go back to the context itself, whoever asked them.
    const trip = (): unknown => this.usedSelf || this.decide('context');
    const wire: PropertyDescriptor = {
      enumerable: true,
      get(): unknown {
        trip();
        return field.value;
      },
      set(value: unknown): void {
        field.value = value;
        trip();
      },
    };
    return [[key, wire, field]];
  }
}

/** The second argument: it can be called as `next`, and has the members of the context. */
export function nextOrContext(next: Next, ctx: unknown): Next {
  return new Proxy(next, {
    get: (target, key) => Reflect.get(key in target ? target : (ctx as object), key),
    set: (_target, key, value) => Reflect.set(ctx as object, key, value),
  });
}

/** Lets the context be the `next` of a generator that was given it first. Gives the way back. */
export function lendNext(ctx: object, next: LazyNext): () => void {
  return redefine(ctx, [
    ['next', { value: next.next.bind(next) }],
    [Symbol.iterator, { value: () => next }],
  ]);
}

type Definition = [key: PropertyKey, during: PropertyDescriptor, after?: PropertyDescriptor];

function redefine(target: object, definitions: Definition[]): () => void {
  const undo = definitions.map(([key, during, after]) => {
    after ??= Object.getOwnPropertyDescriptor(target, key);
    Reflect.defineProperty(target, key, { ...during, configurable: true });
    return () =>
      after ? Reflect.defineProperty(target, key, after) : Reflect.deleteProperty(target, key);
  });
  return () => undo.reverse().forEach((step) => step());
}

/** `ctx`, with `onUse` told of each key that is used and that `instead` has no answer for. */
function watched(
  ctx: Members,
  onUse: (key: PropertyKey) => unknown,
  instead?: (key: PropertyKey) => unknown,
): Members {
  return new Proxy(ctx, {
    get(_target, key): unknown {
      const other = instead?.(key);
      if (other !== undefined) return other;
      onUse(key);
      return ctx[key];
    },
    set(_target, key, value): boolean {
      onUse(key);
      return Reflect.set(ctx, key, value);
    },
  });
}
