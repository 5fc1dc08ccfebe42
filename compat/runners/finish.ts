import { toPromise } from '../adapter/drive';
import { codedError } from '../errors';
import { isAsyncGenerator, isGenerator, isThenable } from '../style/generators';

export type Done = (error?: unknown) => void;

/**
 * Turns what a test or hook returned into what its runner can wait for. `fail` is for one that takes
 * `done`, from which runners refuse a promise.
 */
export function finish(runner: string, result: unknown, self: unknown, fail?: Done): unknown {
  if (isAsyncGenerator(result)) {
    throw codedError(
      'KOEXIST_ASYNC_GENERATOR',
      `This test or hook is an async generator, which ${runner} would pass without running. ` +
        'Use async function () {} or function* () {}.',
    );
  }
  // A test may return one of Chai's assertions, which throws at a property that it lacks.
  if (!('next' in Object(result)) || isThenable(result) || !isGenerator(result)) return result;

  const finished = toPromise(result, self);
  if (!fail) return finished;
  finished.catch((error: unknown) =>
    fail(error || new Error(`The generator threw ${String(error)}.`)),
  );
  return undefined;
}
