import type { Callable } from '../types';
import { finish } from './finish';

/** What Vitest exports that takes a test, a hook or a suite. Older releases lack some. */
export const DECLARERS = [
  ...['test', 'it', 'describe', 'suite', 'onTestFinished', 'onTestFailed'],
  ...['beforeAll', 'afterAll', 'aroundAll', 'beforeEach', 'afterEach', 'aroundEach'],
];

/** The functions that these take are fixtures, whose value may well be an iterator. */
const TAKES_FIXTURES = new Set<unknown>(['extend', 'override', 'scoped']);

/** Has one of Vitest's functions take generators, as do all that it leads to: `test.only.each([])`. */
export function withGenerators(api: unknown, owner?: object, name?: PropertyKey): unknown {
  if (typeof api !== 'function') return api;
  return new Proxy(api, {
    get(target, key) {
      const member = Reflect.get(target, key);
      return key in Function || key === 'prototype' ? member : withGenerators(member, target, key);
    },
    apply(target, _self, args: unknown[]) {
      const given = TAKES_FIXTURES.has(name) ? args : args.map(watched);
      return withGenerators(Reflect.apply(target, owner, given));
    },
  });
}

/** Only a call shows a generator that is compiled or wrapped, so every body is watched. */
function watched(body: unknown): unknown {
  if (typeof body !== 'function') return body;
  return new Proxy(body as Callable, {
    // Vitest reads a test's text for the fixtures that it takes.
    get: (target, key) => (key === 'toString' ? () => String(target) : Reflect.get(target, key)),
    apply: (target, self, args) => finish('Vitest', Reflect.apply(target, self, args), self),
  });
}
