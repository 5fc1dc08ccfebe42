import type { Host } from '../style/style';
import type { Callable, Next, Runnable } from '../types';
import { adapt } from './adapt';
import { adaptInsideDatadog } from './datadog';
import { calledTwice, dual, isDual } from './dual';

interface Entry {
  fn: unknown;
  host: Host;
  runnable: Runnable;
}

/** Runs an array of middleware of any styles. Like Koa, it sees later changes to the array. */
export class Stack implements Runnable {
  private readonly entries: (Entry | undefined)[] = [];
  private readonly known = new WeakMap<object, Entry>();

  constructor(
    readonly list: unknown[],
    private readonly settings: { experimental?: boolean } = {},
  ) {}

  run(ctx: unknown, last: Next): Promise<unknown> {
    return new Descent(this, ctx, last).enter(0);
  }

  /** What runs the middleware that is now at `index`. */
  at(index: number): Runnable {
    const fn = this.list[index];
    const entry = this.entries[index];
    if (entry !== undefined && entry.fn === fn && entry.host === this.host) return entry.runnable;
    return (this.entries[index] = this.prepare(fn)).runnable;
  }

  /** Decides the style of `fn`, or throws if it has none. */
  prepare(fn: unknown): Entry {
    const { host } = this;
    let entry = this.known.get(fn as object);
    if (entry?.host !== host) {
      const runnable = adaptInsideDatadog(fn, (inner) =>
        inner === fn ? adapt(fn, { host }) : this.prepare(originalOf(inner)).runnable,
      );
      entry = { fn, host, runnable };
      this.known.set(fn as object, entry);
    }
    return entry;
  }

  private get host(): Host {
    return this.settings.experimental ? 'experimental' : 'koa';
  }
}

/** One request's way down a stack. */
class Descent {
  private reached = -1;

  constructor(
    private readonly stack: Stack,
    private readonly ctx: unknown,
    private readonly last: Next,
  ) {}

  enter(index: number): Promise<unknown> {
    if (index <= this.reached) return calledTwice();
    this.reached = index;
    if (index >= this.stack.list.length) return this.last();
    try {
      // A bound function is smaller than a closure, and there is one for each layer.
      return this.stack.at(index).run(this.ctx, this.enter.bind(this, index + 1));
    } catch (error) {
      return Promise.reject(error);
    }
  }
}

const stacks = new WeakMap<unknown[], Stack>();
const originals = new WeakMap<object, unknown>();

/** The stack that runs `list`, which is either an app's `middleware` or a plain array. */
export function stackOf(list: unknown[]): Stack {
  return stacks.get(list) ?? new Stack(list);
}

/** Has an app's `middleware` take `wrapper` for `original`. */
export function standsFor<T extends object>(wrapper: T, original: unknown): T {
  originals.set(wrapper, originalOf(original));
  return wrapper;
}

export function originalOf<T>(fn: T): T {
  return (originals.get(fn as object) as T | undefined) ?? fn;
}

/**
 * The array that an app shows as `middleware`. koa-mount and koa-compose call its elements in their
 * own style, so each is read as a function that takes either, however it was put there.
 */
export function middlewareList<T>(list: T[], settings: { experimental?: boolean }): T[] {
  const stack = new Stack(stacks.get(list)?.list ?? list, settings);
  const wrappers = new WeakMap<Runnable, Callable>();

  const wrap = (fn: Callable): Callable => {
    if (isDual(fn)) return fn;
    const { runnable } = stack.prepare(fn);
    const wrapper = wrappers.get(runnable) ?? dual(runnable, fn);
    wrappers.set(runnable, wrapper);
    return standsFor(wrapper, fn);
  };

  const view: unknown[] = new Proxy(stack.list, {
    get(target, key): unknown {
      if (key === 'indexOf' || key === 'lastIndexOf' || key === 'includes') {
        return (fn: unknown, ...from: [number?]) =>
          target.map(originalOf)[key](originalOf(fn), ...from);
      }
      if (key === 'filter' || key === 'find' || key === 'findIndex' || key === 'some') {
        // Their callbacks compare an element with the function that was registered.
        return (test: Callable, self?: unknown) =>
          target[key as 'filter'].call(view, (fn, ...rest) =>
            test.call(self, originalOf(fn), ...rest),
          );
      }
      const value: unknown = Reflect.get(target, key);
      return typeof value === 'function' && isIndex(key) ? wrap(value as Callable) : value;
    },
    set(target, key, value): boolean {
      if (!isIndex(key)) return Reflect.set(target, key, value);
      const fn = originalOf(value);
      if (typeof fn === 'function') stack.prepare(fn);
      return Reflect.set(target, key, fn);
    },
  });
  stacks.set(view, stack);
  return view as T[];
}

/** Egg keeps its middleware factories on the same array, by name. */
function isIndex(key: string | symbol): boolean {
  return typeof key === 'string' && /^\d+$/.test(key);
}
