/* eslint-disable @typescript-eslint/no-explicit-any -- these must fit wherever @types/koa's do */
import type { UnknownError } from 'http-errors';

type Failure = [status?: number, message?: string, members?: object];

/** Each of these throws an HTTP error when its check fails. */
export interface Assert {
  (value: unknown, ...failure: Failure): asserts value;
  (value: unknown, status?: number, members?: object): asserts value;
  ok(value: unknown, ...failure: Failure): asserts value;
  fail(...failure: Failure): never;
  equal(actual: unknown, expected: unknown, ...failure: Failure): void;
  notEqual(actual: unknown, expected: unknown, ...failure: Failure): void;
  strictEqual(actual: unknown, expected: unknown, ...failure: Failure): void;
  notStrictEqual(actual: unknown, expected: unknown, ...failure: Failure): void;
  deepEqual(actual: unknown, expected: unknown, ...failure: Failure): void;
  notDeepEqual(actual: unknown, expected: unknown, ...failure: Failure): void;
}

/** The members of `ctx` that are not aliases. */
export interface ContextMembers {
  assert: Assert;
  /** Throws an HTTP error made of a status, a message, an error and more members, each optional. */
  throw(status: number, ...details: UnknownError[]): never;
  throw(...details: (UnknownError | number | boolean | undefined)[]): never;
  /** Emits `error` on the app and answers with it. It is bound, and ignores null and undefined. */
  onerror(error: unknown): void;
}

export interface Inspectable {
  inspect(): any;
  toJSON(): any;
}
