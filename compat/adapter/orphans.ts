import timers = require('node:timers');
import type { HookCallbacks } from 'node:v8';
import { SETTLED } from './drive';

// Follows a rejection from promise to promise, to one that nothing listens to.
//
// An async function's promise can be had only from V8's hooks. One hook serves every failure in a
// turn of the event loop. What belongs to each is told by the order of microtasks: a mark is queued
// as a promise settles, just ahead of that promise's reactions, so whatever happens between two
// marks is their doing.

// Taken now, before a test can fake it.
const { setImmediate } = timers;

/** A chain of more reactions than this, with no I/O in it, is left to Node. */
const MAX_GENERATIONS = 200;

interface Search {
  goal: unknown;
  onOrphan(reason: unknown): void;
  /** The promises that its own reactions made. */
  newer: WeakSet<object>;
  hasMore: boolean;
}

/** The search whose promises are running their reactions. */
let current: Search | undefined;
/** The promise whose reactions are running, until there is a sign that it has any. */
let unheard: Promise<unknown> | undefined;
/** The promise whose reactions queued the microtasks that are running. */
let cause: Promise<unknown> | undefined;
let isQuiet = false;
let isHooked = false;
const marks = new WeakSet<object>();
/** Those that are rejected with no listener so far, each with the way to tell of it. */
const orphans = new Map<unknown, (() => void) | undefined>();

/**
 * Calls `deliver`, which hands a rejection to its listeners. Where that comes to rest on a promise
 * which nothing listens to by the end of this turn, which would end the process, `onOrphan` gets its
 * reason. No promise is touched that the rejection did not reach, and none past `goal`.
 */
export function findOrphans(
  deliver: () => void,
  goal: unknown,
  onOrphan: Search['onOrphan'],
): void {
  if (!isHooked && !hookThisTurn()) return deliver();
  const search: Search = { goal, onOrphan, newer: new WeakSet(), hasMore: false };
  mark(() => (current = search));
  quietly(deliver);
  mark(() => endGeneration(search, 0));
}

function endGeneration(search: Search, count: number): void {
  if (!search.hasMore || count === MAX_GENERATIONS) return;
  search.hasMore = false;
  mark(() => endGeneration(search, count + 1));
}

function mark(then: () => unknown): void {
  const reach = (): void => {
    if (unheard) hold(unheard, current!);
    unheard = current = cause = undefined;
    then();
  };
  quietly(() => marks.add(SETTLED.then(reach)));
}

/** Keeps Node from seeing an orphan, which may yet get a listener in this turn. */
function hold(orphan: Promise<unknown>, { onOrphan }: Search): void {
  const note = (reason: unknown): unknown =>
    orphans.has(orphan) && orphans.set(orphan, () => onOrphan(reason));
  quietly(() => marks.add(orphan.then(undefined, note)));
  orphans.set(orphan, undefined);
  mark(() => {});
}

function quietly(act: () => unknown): void {
  isQuiet = true;
  act();
  isQuiet = false;
}

const HOOKS: HookCallbacks = {
  init(promise, parent) {
    if (isQuiet) return;
    unheard = undefined;
    orphans.delete(parent);
    current?.newer.add(promise);
  },
  before(promise) {
    if (marks.has(promise)) return;
    unheard = undefined;
    orphans.delete(cause);
  },
  settled(promise) {
    if (isQuiet || marks.has(promise)) return;
    unheard = undefined;
    const search = current;
    if (!search) return;
    search.hasMore = true;
    mark(() => {
      if (promise === search.goal) return;
      current = search;
      // One that a handler of the rejection made is that handler's own affair.
      if (search.newer.has(promise)) return;
      unheard = promise;
      // An async function that catches it and returns a promise shows only by the job that it queues.
      mark(() => (cause = promise));
    });
  },
};

function hookThisTurn(): boolean {
  let stop: () => void;
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- slow to load, and seldom used
    const { promiseHooks } = require('node:v8') as typeof import('node:v8');
    stop = promiseHooks.createHook(HOOKS) as () => void;
  } catch {
    return false; // Not every runtime has the hooks.
  }
  setImmediate(() => {
    stop();
    isHooked = false;
    const found = [...orphans.values()];
    orphans.clear();
    for (const tell of found) tell?.();
  });
  return (isHooked = true);
}
