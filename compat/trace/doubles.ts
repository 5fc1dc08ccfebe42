import { promiseHooks } from 'node:v8';
import { isTestFile, packageOf } from './origins';
import { stackFrames } from './stack';

const OF_DOUBLES = /sinon|mock|fake|stub|^(mm|muk|testdouble)$/;
/** Enough to get past `new Promise` and `Promise.resolve`. */
const FRAMES = 3;

const doubles = new WeakSet<object>();
const makers = new Map<string, boolean>();
let isWatching = false;

/** From now on, notes the promises that tests make. It costs a short stack trace for each. */
export function watchDoubles(): void {
  if (isWatching) return;
  isWatching = true;
  promiseHooks.onInit(function onInit(promise: Promise<unknown>, parent?: Promise<unknown>): void {
    // Code that calls `then` on a double would call it on the real thing too.
    if (parent) return;
    try {
      const maker = stackFrames(onInit, FRAMES).find(({ file }) => file);
      if (maker && makesDoubles(maker.file)) doubles.add(promise);
    } catch {
      // An error here would end the process.
    }
  });
}

/** Whether a test made this promise, perhaps in place of a thunk. */
export function isDouble(value: unknown): boolean {
  return doubles.has(value as object);
}

function makesDoubles(file: string): boolean {
  if (!makers.has(file)) {
    const name = packageOf(file);
    makers.set(file, name ? OF_DOUBLES.test(name) : isTestFile(file));
  }
  return makers.get(file)!;
}
