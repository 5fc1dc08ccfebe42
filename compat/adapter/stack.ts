import type { Host } from '../style/style';
import type { Next, Runnable } from '../types';
import { adapt, standIns } from './adapt';
import { adaptInsideDatadog } from './datadog';
import { SETTLED } from './drive';
import { calledTwice } from './dual';
import { Layer } from './layer';

interface Entry {
  fn: unknown;
  host: Host;
  runnable: Runnable;
}

const shown = new WeakMap<unknown[], Stack>();

/** Runs an array of middleware of any styles. Like Koa, it sees later changes to the array. */
export class Stack implements Runnable {
  /** How many times any stack has begun to run. */
  static runs = 0;

  /** The stack that runs `list`, which is either an app's `middleware` or a plain array. */
  static of(list: unknown[]): Stack {
    return shown.get(list) ?? new Stack(list);
  }

  private readonly entries: (Entry | undefined)[] = [];
  private readonly known = new WeakMap<object, Entry>();

  constructor(
    readonly list: unknown[],
    private readonly settings: { experimental?: boolean } = {},
  ) {}

  run(ctx: unknown, last: Next): Promise<unknown> {
    Stack.runs++;
    return new Descent(this, ctx, last).enter(0);
  }

  /** Has `Stack.of` find this stack by `view`, which is a proxy of its list. */
  shownAs<T extends unknown[]>(view: T): T {
    shown.set(view, this);
    return view;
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
  private isOver = false;

  constructor(
    private readonly stack: Stack,
    private ctx: unknown,
    private readonly last: Next,
  ) {}

  enter(index: number): Promise<unknown> {
    if (index <= this.reached) return calledTwice();
    this.reached = index;
    standIns.beforeLook(); // A router that found no route has come straight here.
    const { length } = this.stack.list;
    if (index >= length || this.isOver) return this.last();
    try {
      const runnable = this.stack.at(index);
      // A bound function is smaller than a closure, and there is one for each layer.
      const outcome = runnable.run(this.ctx, this.enter.bind(this, index + 1));
      const isLastGenerator =
        index === length - 1 && runnable instanceof Layer && runnable.isNative;
      return isLastGenerator ? this.endAfter(outcome) : outcome;
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /**
   * koa-mount 1 makes a generator function for each request, which holds its `next` until a full
   * garbage collection. Once the last layer is done, that need not hold the context too.
   */
  private endAfter(outcome: Promise<unknown>): Promise<unknown> {
    const end = (value?: unknown): unknown => {
      this.isOver = true;
      this.ctx = undefined;
      return value;
    };
    return outcome === SETTLED ? (end(), outcome) : outcome.then(end);
  }
}

const originals = new WeakMap<object, unknown>();

/** Has an app's `middleware` take `wrapper` for `original`. */
export function standsFor<T extends object>(wrapper: T, original: unknown): T {
  originals.set(wrapper, originalOf(original));
  return wrapper;
}

export function originalOf<T>(fn: T): T {
  return (originals.get(fn as object) as T | undefined) ?? fn;
}
