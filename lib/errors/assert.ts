/* eslint-disable eqeqeq -- `equal` is the loose comparison, as in node:assert */
import { deepEqual } from 'node:assert';
import type { Assert } from '../types/context';
import { createLeniently } from './http-errors';

/** `failure` is a status, a message and members for the error. */
function ok(value: unknown, ...failure: unknown[]): void {
  if (!value) throw createLeniently(failure.slice(0, 3));
}

function comparing(holds: (actual: unknown, expected: unknown) => boolean) {
  return (actual: unknown, expected: unknown, ...failure: unknown[]): void =>
    ok(holds(actual, expected), ...failure);
}

function isDeepEqual(actual: unknown, expected: unknown): boolean {
  try {
    deepEqual(actual, expected);
    return true;
  } catch {
    return false;
  }
}

/** `ctx.assert`. It uses no `this`, and takes its arguments in any order on every Koa. */
export const assert = Object.assign(ok, {
  ok,
  fail: (...failure: unknown[]) => ok(false, ...failure),
  equal: comparing((actual, expected) => actual == expected),
  notEqual: comparing((actual, expected) => actual != expected),
  strictEqual: comparing((actual, expected) => actual === expected),
  notStrictEqual: comparing((actual, expected) => actual !== expected),
  deepEqual: comparing(isDeepEqual),
  notDeepEqual: comparing((actual, expected) => !isDeepEqual(actual, expected)),
}) as Assert;
