import { inspect, types, type InspectOptions } from 'node:util';
import type { Observer } from './observer';
import { idIn, withoutProbes } from './probes';

type Trap = (...args: never[]) => unknown;
type Listener = (fn: unknown, trap: Trap) => void;

const { bind, toString } = Function.prototype;
const { isGeneratorFunction } = types;
const PROTOTYPE: object = Object.getPrototypeOf(function* () {});

/** The generator function behind each one that was bound. */
const targets = new WeakMap<object, unknown>();

/** A loader that asks whether a function is a generator may pass over an async one. */
export function watchLooks(observer: Observer): void {
  const onLook: Listener = (value, trap) => {
    const fn = targets.get(value as object) ?? value;
    const id = isGeneratorFunction(fn) ? idIn(Reflect.apply(toString, fn, [])) : undefined;
    if (id !== undefined) observer.inspected(id, trap);
  };
  watchText(onLook);
  watchPrototype(onLook);

  const watched = (test: (value: unknown) => boolean): typeof test =>
    new Proxy(test, {
      apply: function apply(_test, self, args): boolean {
        onLook(args[0], apply);
        return Reflect.apply(test, self, args);
      },
    });
  Reflect.set(types, 'isGeneratorFunction', watched(isGeneratorFunction));
  const value = watched(Function.prototype[Symbol.hasInstance]);
  Reflect.defineProperty(PROTOTYPE.constructor, Symbol.hasInstance, { value, configurable: true });
}

/** The text is also read to find a function's parameters, or to run it elsewhere, so it has no probes. */
function watchText(onLook: Listener): void {
  function apply(_toString: unknown, fn: unknown): string {
    const text: string = Reflect.apply(toString, fn, []);
    onLook(fn, apply);
    return withoutProbes(text);
  }
  Reflect.set(Function.prototype, 'toString', new Proxy(toString, { apply }));
}

function watchPrototype(onLook: Listener): void {
  const plain = Object.getOwnPropertyDescriptors(PROTOTYPE);
  const method = (value: Trap): PropertyDescriptor => ({
    value,
    configurable: true,
    writable: true,
  });
  const getterFor = (key: PropertyKey): PropertyDescriptor => {
    const value: unknown = Reflect.get(PROTOTYPE, key);
    function get(this: unknown): unknown {
      onLook(this, get);
      return value;
    }
    return { get };
  };

  const watched = {
    constructor: getterFor('constructor'),
    [Symbol.toStringTag]: getterFor(Symbol.toStringTag),
    bind: method(function (this: object, ...args: unknown[]): unknown {
      const bound: object = Reflect.apply(bind, this, args);
      targets.set(bound, targets.get(this) ?? this);
      return bound;
    }),
    // `console.log` reads descriptors, and would print a generator function differently.
    [inspect.custom]: method(function (this: unknown, depth: number, options: InspectOptions) {
      Object.defineProperties(PROTOTYPE, { ...plain, [inspect.custom]: { value: undefined } });
      try {
        return inspect(this, { ...options, depth });
      } finally {
        Object.defineProperties(PROTOTYPE, watched);
      }
    }),
  };
  if (Object.isExtensible(PROTOTYPE)) Object.defineProperties(PROTOTYPE, watched);
}
