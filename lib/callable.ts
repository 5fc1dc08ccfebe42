import { EventEmitter } from 'node:events';

/** Lets Koa 1 code use the class as the function that it was: `koa()`, and `Koa.call(this)`. */
export function callable<App extends EventEmitter, Options>(
  Class: new (options?: Options) => App,
  setUp: (app: App, options?: Options) => void,
): typeof Class {
  const Callable = new Proxy(Class, {
    apply(_class, self: unknown, [options]: [Options?]): App {
      if (!(self instanceof Class)) return new Class(options);
      EventEmitter.call(self);
      setUp(self, options);
      return self;
    },
  });

  const { prototype } = Class;
  // Mixins copy the methods with `for … in`.
  for (const key of Object.getOwnPropertyNames(prototype)) {
    if (key !== 'constructor') Object.defineProperty(prototype, key, { enumerable: true });
  }
  prototype.constructor = Callable;
  Object.defineProperty(Class, 'default', { value: Callable, writable: true, configurable: true });
  return Callable;
}
