import { finish, type Done } from './runners/finish';

type Body = (this: unknown, done?: Done) => unknown;

/** Mocha's base class of tests and hooks. */
interface Runnable {
  fn?: Body;
  pending: boolean;
  run(callback: Done): unknown;
}

// Registered, so that two installed copies of this package agree.
const HOOKED = Symbol.for('koexist.mocha');

function hook(prototype: Runnable): void {
  if (HOOKED in prototype) return;
  Object.defineProperty(prototype, HOOKED, { value: true });

  const { run } = prototype;
  prototype.run = function (callback) {
    const runnable = this as Runnable;
    const body = runnable.fn;
    if (typeof body !== 'function') return run.call(runnable, callback);

    // Only a call shows a generator that is compiled or wrapped, so every body is watched.
    runnable.fn = function (...args) {
      // Mocha copies `fn` for a retry, which can begin before `run` returns.
      runnable.fn = body;
      const [done] = args;
      // `this.skip()` has called `done` already, and throws only to stop the body.
      const fail: Done | undefined = done && ((error) => runnable.pending || done(error));
      return finish('Mocha', body.apply(this, args), this, fail);
    };
    return run.call(runnable, callback);
  };
}

// The Mocha that is running may not be the one that `require('mocha')` would find from here.
for (const [file, loaded] of Object.entries(require.cache)) {
  const prototype = /[\\/]lib[\\/]mocha\.c?js$/.test(file) && loaded?.exports?.Runnable?.prototype;
  if (prototype) hook(prototype);
}

/** Mocha's root hook plugin. It reaches a Mocha that is not in `require.cache`, such as a bundle. */
export const mochaHooks = {
  beforeAll: function runGenerators(this: { runnable(): object }): void {
    const hookPrototype = Object.getPrototypeOf(this.runnable());
    hook(Object.getPrototypeOf(hookPrototype));
  },
};
