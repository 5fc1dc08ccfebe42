import co from 'co';
import { codedError } from '../errors';
import { isDouble } from '../style/doubles';
import {
  isAsyncGenerator,
  isGenerator,
  isGeneratorFunction,
  isThenable,
  type Coroutine,
} from '../style/generators';
import { isCompiledGenerator } from '../style/signature';
import { trace } from '../trace';
import type { Callable } from '../types';
import { LazyNext } from './legacy-next';

type Step = IteratorResult<unknown, unknown>;

type Resume = (generator: Coroutine, value?: unknown) => Step;

/** The middleware that a generator belongs to. */
export interface Owner {
  name: string;
  /** From `resumerFor`. */
  resume: Resume;
  /** Gives what to throw for an error that its generator threw. */
  explain(error: unknown): unknown;
}

/** The outcome of all that is over at once and gives nothing, so that no one need wait for it. */
export const SETTLED = Promise.resolve();

const culprits = new WeakMap<object, string>();

const resume: Resume = (generator, value) => generator.next(value);

/** A yielded generator's stack has none of its callers, so this puts its middleware there. */
export function resumerFor(name: string): Resume {
  const frame = `middleware "${name}"`;
  return { [frame]: (generator: Coroutine, value?: unknown) => generator.next(value) }[frame]!;
}

/** Runs a generator to its end, as co does. `self` is the `this` of what it yields. */
export function drive(
  generator: Coroutine,
  self: unknown,
  owner?: Owner,
  begin = resume,
): Promise<unknown> {
  try {
    const step = begin(generator);
    if (step.done) return step.value === undefined ? SETTLED : Promise.resolve(step.value);
    if (!(step.value instanceof LazyNext)) return loop(generator, step, self, owner);
    // Most middleware yields `next` and nothing else, which needs no async function.
    const paused = new Paused(generator, self, owner);
    return step.value.start().then(paused.next.bind(paused), paused.throw.bind(paused));
  } catch (error) {
    return Promise.reject(owner ? owner.explain(error) : error);
  }
}

/** A generator at its `yield next`. Each layer holds one, and closures would take more room. */
class Paused {
  constructor(
    private readonly generator: Coroutine,
    private readonly self: unknown,
    private readonly owner: Owner | undefined,
  ) {}

  next(value: unknown): unknown {
    return this.finish(this.generator.next(value));
  }

  throw(error: unknown): unknown {
    return this.finish(this.generator.throw(error));
  }

  private finish(step: Step): unknown {
    return step.done ? step.value : loop(this.generator, step, this.self, this.owner);
  }
}

async function loop(
  generator: Coroutine,
  step: Step,
  self: unknown,
  owner?: Owner,
): Promise<unknown> {
  while (!step.done) {
    let result: unknown;
    try {
      const started = start(step.value, self, owner);
      result = started instanceof Promise ? await started : (await boxed(started))[0];
    } catch (error) {
      if (owner && isBadYield(error) && !culprits.has(error)) culprits.set(error, owner.name);
      step = generator.throw(error);
      continue;
    }
    try {
      step = (owner?.resume ?? resume)(generator, result);
    } catch (error) {
      throw owner ? owner.explain(error) : error;
    }
  }
  return step.value;
}

/** Starts a yielded value. co defines what can be yielded; the common kinds need not wait on it. */
function start(value: unknown, self: unknown, owner?: Owner): PromiseLike<unknown> {
  if (value instanceof LazyNext) return value.start();
  if (isThenable(value)) return value;
  // The context stands for `next` where a double was called before it showed its style.
  if (value === self && isGenerator(value)) return start(value[Symbol.iterator](), undefined);
  if (typeof value === 'object' && isGenerator(value))
    return drive(value, self, owner, owner?.resume);
  if (isThunk(value)) return callThunk(value, self);
  if (isAsyncWork(value)) return value.call(self) as Promise<unknown>;
  if (isGeneratorFunction(value))
    return drive(value.call(self) as Coroutine, self, owner, owner?.resume);
  if (isAsyncGenerator(value)) {
    // co would take it for a generator and step it until the stack overflows.
    throw codedError(
      'KOEXIST_ASYNC_GENERATOR',
      'An async generator was yielded, which co cannot run. ' +
        'Read it with for await in an async function, and yield that call.',
    );
  }
  return (co as (generator: Coroutine) => Promise<unknown>).call(
    self,
    pass(withGenerators(value, self, owner)),
  );
}

/** co takes a thenable's value as it comes. `await` would go on unwrapping it, maybe for ever. */
function boxed(thenable: PromiseLike<unknown>): Promise<[unknown]> {
  return new Promise((resolve, reject) => void thenable.then((value) => resolve([value]), reject));
}

/** An ordinary function. A Sinon double looks like one even when it hides a generator. */
function isThunk(value: unknown): value is Callable {
  return (
    typeof value === 'function' && value.constructor === Function && !isDouble(value as Callable)
  );
}

/** co would take it for a thunk, and wait for a callback that it cannot call. */
function isAsyncWork(value: unknown): value is Callable {
  const tag = (value as { [Symbol.toStringTag]?: string } | undefined)?.[Symbol.toStringTag];
  return typeof value === 'function' && tag === 'AsyncFunction' && value.length === 0;
}

/** An array or object of work, with a generator function for each async function in it. */
function withGenerators(yielded: unknown, self: unknown, owner?: Owner): unknown {
  const convert = (value: unknown, holders: unknown[]): unknown => {
    if (isAsyncWork(value)) {
      return function* (): Coroutine {
        return yield value.call(self);
      };
    }
    const isArray = Array.isArray(value);
    if (!isArray && (value?.constructor !== Object || isThenable(value) || isGenerator(value))) {
      return value;
    }
    if (holders.includes(value)) throw yieldedCircle(owner, holders.includes(self));
    const inner = [...holders, value];
    if (isArray) return value.map((item) => convert(item, inner));
    return Object.fromEntries(
      Object.entries(value as object).map(([key, item]) => [key, convert(item, inner)]),
    );
  };
  return convert(yielded, []);
}

/** co would go round it until the stack overflows. */
function yieldedCircle(owner: Owner | undefined, isContext: boolean): Error {
  return codedError(
    'KOEXIST_INVALID_YIELD',
    `${owner ? `middleware "${owner.name}"` : 'A generator'} yielded ` +
      `${isContext ? 'the context' : 'an object'}, which contains itself.\n` +
      'Yield only the work to wait for: next, a promise, a thunk or a generator.',
  );
}

function callThunk(thunk: Callable, self: unknown): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const result = thunk.call(self, (error: unknown, ...results: unknown[]) => {
      if (error) reject(error);
      else resolve(results.length > 1 ? results : results[0]);
    });
    // Compiled for ES5, a generator function looks like a thunk that never calls back.
    if (isGenerator(result) && isCompiledGenerator(thunk)) resolve(drive(result, self));
  });
}

function* pass(value: unknown): Coroutine {
  return yield value;
}

function isBadYield(error: unknown): error is TypeError {
  return error instanceof TypeError && String(error.message).startsWith('You may only yield');
}

/** The name of the middleware that raised `error` by yielding something that co refuses. */
export function culpritOf(error: unknown): string | undefined {
  return culprits.get(error as object);
}

/** What `yield` gives for a value of this type. */
export type Yielded<T> = 0 extends 1 & T
  ? T
  : T extends PromiseLike<unknown>
    ? Awaited<T>
    : T extends Generator<unknown, infer Result, never>
      ? Awaited<Result>
      : T extends () => Generator<unknown, infer Result, never>
        ? Awaited<Result>
        : T extends (done: (error: unknown, result: infer Result) => void) => unknown
          ? Result
          : T extends object
            ? { -readonly [Key in keyof T]: Yielded<T[Key]> }
            : T;

/** Lets async code await whatever a generator could yield, with co's results and errors. */
export function toPromise<T>(yieldable: T, thisArg?: unknown): Promise<Yielded<T>> {
  trace?.received(yieldable);
  try {
    return Promise.resolve(start(yieldable, thisArg)) as Promise<Yielded<T>>;
  } catch (error) {
    return Promise.reject(error);
  }
}
