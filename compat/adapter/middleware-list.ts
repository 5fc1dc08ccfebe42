import { versionOf, type Behaviours } from '../behaviours';
import { isGeneratorFunction } from '../style/generators';
import type { Callable, Runnable } from '../types';
import { SETTLED } from './drive';
import { dual, isDual } from './dual';
import { layerOf } from './layer';
import { originalOf, Stack, standsFor } from './stack';

// `app.middleware` has two kinds of reader. The app's own code asks for it and searches it at once,
// and must find its functions. koa-mount and koa-compose keep it, and call its elements in their own
// style when a request comes, so they must find functions that take either.

const SEARCHES = /^(?:indexOf|lastIndexOf|includes)$/;
const TESTS = /^(?:filter|find(?:Last)?(?:Index)?|some)$/;

export class MiddlewareList {
  private readonly stack: Stack;
  /** The array for a container: each element takes either style of call. */
  private readonly forContainers: Callable[];
  private readonly wrappers = new WeakMap<Runnable, Callable>();
  /** The array that was handed out in this tick, and how many requests had begun by then. */
  private latest: { view: Callable[]; runs: number } | undefined = undefined;
  private runsAtChange = Stack.runs;

  constructor(
    list: Callable[],
    private readonly app: { experimental?: boolean; behaviours: Behaviours },
  ) {
    this.stack = new Stack(Stack.of(list).list, app);
    this.forContainers = this.createView();
  }

  /** The array for `app.middleware`. Its elements are the app's own until this tick is over. */
  view(): Callable[] {
    // A request that asks for a list which Koa 1 could not hold is about to compose it.
    const isServing = this.runsAtChange !== Stack.runs;
    if (isServing && this.isKoa1 && !this.stack.list.every(isGeneratorFunction))
      return this.forContainers;
    if (this.latest?.runs === Stack.runs) return this.latest.view;
    this.latest = { view: this.createView(), runs: Stack.runs };
    void SETTLED.then(() => (this.latest = undefined));
    return this.latest.view;
  }

  /** The array for a `compose` option, which may copy it at once and knows only `(ctx, next)`. */
  forCompose(view: Callable[]): Callable[] {
    const { stack } = this;
    const hasOld =
      Stack.of(view) === stack &&
      stack.list.some((fn) => !layerOf(fn, stack.prepare(fn).runnable)?.suits('koa'));
    return hasOld ? this.forContainers : view;
  }

  private get isKoa1(): boolean {
    return versionOf(this.app.behaviours) === 1;
  }

  /**
   * Whether a use of this member shows that generators are on their way to a container: they are
   * copied along with async functions, or koa-compose 4 is checking them for a request.
   */
  private isForContainer(key: string | symbol): boolean {
    const { list } = this.stack;
    if (key === 'length' || !this.isKoa1 || !list.some(isGeneratorFunction)) return false;
    const isComposed = key === Symbol.iterator && this.runsAtChange !== Stack.runs;
    return isComposed || !list.every(isGeneratorFunction);
  }

  private createView(): Callable[] {
    const view: Callable[] = new Proxy(this.stack.list as Callable[], {
      get: (list, key): unknown => {
        const value: unknown = Reflect.get(list, key);
        const isNew = this.latest?.view === view && this.latest.runs === Stack.runs;
        if (!isIndex(key)) {
          if (isNew && this.isForContainer(key)) this.latest = undefined;
          return this.method(key, view) ?? value;
        }
        if (typeof value !== 'function') return value;
        // Koa 2 holds a generator converted.
        const isAsOnStock = isNew && (this.isKoa1 || !isGeneratorFunction(value));
        return isAsOnStock ? originalOf(value) : this.wrap(value as Callable);
      },
      set: (list, key, value): boolean => {
        if (!isIndex(key)) return Reflect.set(list, key, value);
        const fn = originalOf(value);
        if (typeof fn === 'function') this.stack.prepare(fn);
        this.runsAtChange = Stack.runs;
        return Reflect.set(list, key, fn);
      },
    });
    return this.stack.shownAs(view);
  }

  /** A search compares with the function that was registered. */
  private method(key: string | symbol, view: Callable[]): Callable | undefined {
    const { list } = this.stack;
    if (SEARCHES.test(String(key))) {
      return (fn: unknown, ...from: [number?]) =>
        list.map(originalOf)[key as 'indexOf'](originalOf(fn), ...from);
    }
    if (!TESTS.test(String(key))) return undefined;
    return (test: Callable, self?: unknown) =>
      list[key as 'filter'].call(view, (fn, ...rest) => test.call(self, originalOf(fn), ...rest));
  }

  private wrap(fn: Callable): Callable {
    if (isDual(fn)) return fn;
    const { runnable } = this.stack.prepare(fn);
    const wrapper = this.wrappers.get(runnable) ?? dual(runnable, fn);
    this.wrappers.set(runnable, wrapper);
    return standsFor(wrapper, fn);
  }
}

/** Egg keeps its middleware factories on the same array, by name. */
function isIndex(key: string | symbol): boolean {
  return typeof key === 'string' && /^\d+$/.test(key);
}
