import type { HookCallbacks } from 'node:v8';

/** A chain of more reactions than this, with no I/O in it, is left to Node. */
const MAX_GENERATIONS = 200;
const SETTLED = Promise.resolve();

/**
 * Calls `deliver`, which hands a rejection to its listeners, and follows that from promise to
 * promise. Where it comes to rest on one that nothing listens to, which would end the process, that
 * one is handed to `onOrphan`. No promise is touched that the rejection did not reach, and none past
 * `goal`.
 *
 * An async function's promise can be had only from V8's hooks. What belongs to this rejection is
 * told by the order of microtasks: a mark is queued as each promise settles, just ahead of that
 * promise's reactions, so whatever happens between two marks is their doing.
 */
export function findOrphans(
  deliver: () => void,
  goal: unknown,
  onOrphan: (promise: Promise<unknown>) => void,
): void {
  const marks = new WeakSet<object>();
  const newer = new WeakSet<object>();
  const orphans: Promise<unknown>[] = [];
  let isQuiet = false;
  let isFollowing = false;
  let hasMore = false;
  /** The promise whose reactions are running, until there is a sign that it has any. */
  let unheard: Promise<unknown> | undefined;

  function quietly(act: () => unknown): void {
    isQuiet = true;
    act();
    isQuiet = false;
  }

  function mark(then: () => unknown): void {
    const reach = (): void => {
      if (unheard) orphans.push(unheard);
      unheard = undefined;
      isFollowing = false;
      then();
    };
    quietly(() => marks.add(SETTLED.then(reach)));
  }

  function endGeneration(count: number): void {
    if (hasMore && count < MAX_GENERATIONS) {
      hasMore = false;
      return mark(() => endGeneration(count + 1));
    }
    stop?.();
    orphans.forEach(onOrphan);
  }

  const stop = hook({
    init(promise) {
      if (isQuiet) return;
      unheard = undefined;
      newer.add(promise);
    },
    before(promise) {
      if (!marks.has(promise)) unheard = undefined;
    },
    settled(promise) {
      if (isQuiet || marks.has(promise)) return;
      unheard = undefined;
      if (!isFollowing) return;
      hasMore = true;
      mark(() => {
        isFollowing = promise !== goal;
        // One that a handler of the rejection made is that handler's own affair.
        if (isFollowing && !newer.has(promise)) unheard = promise;
      });
    },
  });
  mark(() => (isFollowing = true));
  quietly(deliver);
  mark(() => endGeneration(0));
}

function hook(callbacks: HookCallbacks): (() => void) | undefined {
  try {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- slow to load, and seldom used
    const { promiseHooks } = require('node:v8') as typeof import('node:v8');
    return promiseHooks.createHook(callbacks) as () => void;
  } catch {
    return undefined; // Not every runtime has the hooks.
  }
}
