import koaContext from '../context';

/** Koa's own setters run, since `status` and the like live on `req` and `res`. */
export function addMembers(ctx: object, members: object): void {
  const copy: Record<PropertyKey, unknown> = { ...members };
  for (const name of Reflect.ownKeys(copy)) {
    if (Object.getOwnPropertyDescriptor(koaContext, name)?.set) Reflect.set(ctx, name, copy[name]);
    else define(ctx, name, copy[name]);
  }
}

/** Hides an accessor that the app has added, such as koa-session's, where assigning would run it. */
export function define(target: object, name: PropertyKey, value: unknown): void {
  Object.defineProperty(target, name, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
}

/**
 * Gives `target` an accessor of its own for each that it inherits, because Sinon cannot restore a
 * spy on an inherited one. Each forwards, so a later change to the prototype still shows.
 */
export function ownAccessors(target: object): void {
  const prototype: object = Object.getPrototypeOf(target);
  const seen = new Set(Reflect.ownKeys(target));
  for (let at = prototype; at && at !== Object.prototype; at = Object.getPrototypeOf(at)) {
    for (const name of Reflect.ownKeys(at)) {
      if (seen.has(name)) continue;
      seen.add(name);
      const { get, set } = Object.getOwnPropertyDescriptor(at, name)!;
      if (!get && !set) continue;
      Object.defineProperty(target, name, {
        configurable: true,
        get() {
          return Reflect.get(prototype, name, this);
        },
        set:
          set &&
          function (this: object, value: unknown) {
            Reflect.set(prototype, name, value, this);
          },
      });
    }
  }
}
