import { createHook, type AsyncResource } from 'node:async_hooks';
import { finish, type Done } from './runners/finish';
import type { Callable } from './types';

// Registered, so that two installed copies of this package agree.
const HOOKED = Symbol.for('koexist.node-test');

/** `prototype` is that of the class through which node:test calls every test, hook and suite. */
function hook(prototype: AsyncResource): void {
  if (HOOKED in prototype) return;
  Object.defineProperty(prototype, HOOKED, { value: true });

  const run: Callable = prototype.runInAsyncScope;
  prototype.runInAsyncScope = function (this: AsyncResource, body: Callable, ...given: unknown[]) {
    // Only a call shows a generator that is compiled or wrapped, so every body is watched.
    function watched(this: unknown, ...args: unknown[]): unknown {
      const done = typeof args[1] === 'function' ? (args[1] as Done) : undefined;
      return finish('node:test', body.apply(this, args), this, done);
    }
    return run.call(this, watched, ...given);
  } as AsyncResource['runInAsyncScope'];
}

// node:test does not export that class, and its default export cannot be replaced.
const watcher = createHook({
  init(_id, type, _triggerId, resource) {
    if (type !== 'Test') return;
    let prototype = Object.getPrototypeOf(resource);
    while (prototype && !Object.hasOwn(prototype, 'createSubtest'))
      prototype = Object.getPrototypeOf(prototype);
    if (!prototype) return;
    hook(prototype);
    watcher.disable();
  },
}).enable();
