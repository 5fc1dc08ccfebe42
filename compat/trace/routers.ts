import Module, { createRequire } from 'node:module';
import path from 'node:path';

type Method = (...args: unknown[]) => unknown;
type RouterPrototype = Record<'register' | 'param' | 'routes' | 'allowedMethods', Method>;
type Listener = (handler: object, routerFolder: string) => void;

const watched = new WeakSet<object>();

/**
 * Reports each handler as it is given to koa-router or @koa/router, under any alias. The library
 * itself meets a handler only later, when the line that registered it is no longer on the stack.
 */
export function watchRouters(listener: Listener): void {
  const loader = Module as unknown as { _load: Method };
  loader._load = new Proxy(loader._load, {
    apply(load, self, args: [request: string, parent?: { filename?: string }]) {
      const exported: unknown = Reflect.apply(load, self, args);
      const [request, parent] = args;
      const prototype = /koa.*router/i.test(request) ? routerPrototype(exported) : undefined;
      if (prototype && !watched.has(prototype)) {
        watched.add(prototype);
        const file = createRequire(parent?.filename ?? __filename).resolve(request);
        watch(prototype, path.dirname(file) + path.sep, listener);
      }
      return exported;
    },
  });
}

function routerPrototype(exported: unknown): RouterPrototype | undefined {
  const hasDefault = typeof exported === 'object' && exported !== null && 'default' in exported;
  const Router = hasDefault ? exported.default : exported;
  if (typeof Router !== 'function' || !Router.prototype) return undefined;
  const prototype = Router.prototype as RouterPrototype;
  const names = ['register', 'param', 'routes', 'allowedMethods'];
  // A subclass is watched through its parent.
  return names.every((name) => Object.hasOwn(prototype, name)) ? prototype : undefined;
}

function watch(prototype: RouterPrototype, folder: string, listener: Listener): void {
  let depth = 0;
  for (const name of ['register', 'param'] as const) {
    prototype[name] = new Proxy(prototype[name], {
      apply(method, router, args: unknown[]) {
        // Given a list of paths, `register` calls itself for each.
        const handlers = depth > 0 ? [] : args.flat();
        for (const handler of handlers)
          if (typeof handler === 'function') listener(handler, folder);
        depth++;
        try {
          return Reflect.apply(method, router, args);
        } finally {
          depth--;
        }
      },
    });
  }
}
