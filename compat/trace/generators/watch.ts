import Module from 'node:module';
import { inspect, types, type InspectOptions } from 'node:util';
import { runInThisContext } from 'node:vm';
import { watchDoubles } from '../doubles';
import { isTestFile, packageOf } from '../origins';
import type { Library } from './callers';
import { Observer } from './observer';
import { idIn, PROBES, withoutProbes } from './probes';
import { Source, sources } from './sources';

const { toString } = Function.prototype;

/** Adds probes to the generators of each file of the project, as `require` loads it. */
export function watchGenerators(folder: string, library: Library): void {
  // V8's own coverage goes by offsets, which the probes would move.
  if (process.env.NODE_V8_COVERAGE) return;
  // Another copy of the command is tracing this one.
  if (runInThisContext(`typeof ${PROBES}`) !== 'undefined') return;
  const observer = new Observer(folder, library);
  runInThisContext(`let ${PROBES}; (probes) => { ${PROBES} = probes; }`)(observer);

  let isHidden = false;
  // Every other hook ends in this method, so a coverage tool never sees the probes.
  const loader = Module.prototype as unknown as { _compile(text: string, file: string): unknown };
  loader._compile = new Proxy(loader._compile, {
    apply(compile, module, [text, file, ...rest]: [string, string]) {
      const isOwn = typeof file === 'string' && !packageOf(file) && !library.isLibrary(file);
      const result = isOwn ? instrumented(file, text) : text;
      if (result !== text && !isHidden) {
        isHidden = true;
        hideProbes(observer);
        watchTypeTests(observer);
      }
      return Reflect.apply(compile, module, [result, file, ...rest]);
    },
  });
}

function instrumented(file: string, text: string): string {
  const source = new Source(file, text);
  sources.set(file, source);
  if (isTestFile(file)) watchDoubles();
  try {
    return source.instrument();
  } catch {
    // Node reports a syntax error better, and any other file just goes unobserved.
    return text;
  }
}

/** A function's text is read to find its parameters, or to run it somewhere else. */
function hideProbes(observer: Observer): void {
  function apply(_toString: unknown, fn: unknown): string {
    const text: string = Reflect.apply(toString, fn, []);
    noteLook(fn, observer, apply);
    return withoutProbes(text);
  }
  Reflect.set(Function.prototype, 'toString', new Proxy(Function.prototype.toString, { apply }));
}

/** A loader that asks whether a function is a generator may pass over an async one. */
function watchTypeTests(observer: Observer): void {
  const prototype: object = Object.getPrototypeOf(function* () {});
  const plain = Object.getOwnPropertyDescriptors(prototype);
  const getterFor = (key: PropertyKey): PropertyDescriptor => {
    const value: unknown = Reflect.get(prototype, key);
    function get(this: unknown): unknown {
      noteLook(this, observer, get);
      return value;
    }
    return { get };
  };
  // `console.log` reads descriptors, and would print a generator function differently.
  function print(this: unknown, depth: number, options: InspectOptions): string {
    Object.defineProperties(prototype, { ...plain, [inspect.custom]: { value: undefined } });
    try {
      return inspect(this, { ...options, depth });
    } finally {
      Object.defineProperties(prototype, watched);
    }
  }
  const watched = {
    constructor: getterFor('constructor'),
    [Symbol.toStringTag]: getterFor(Symbol.toStringTag),
    [inspect.custom]: { value: print, configurable: true, writable: true },
  };
  if (Object.isExtensible(prototype)) Object.defineProperties(prototype, watched);
}

function noteLook(fn: unknown, observer: Observer, trap: (...args: never[]) => unknown): void {
  const id = types.isGeneratorFunction(fn) ? idIn(Reflect.apply(toString, fn, [])) : undefined;
  if (id !== undefined) observer.inspected(id, trap);
}
