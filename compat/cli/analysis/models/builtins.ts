import { itemsOf, propertyOf } from '../flow/call';
import { List, mixInto, Obj } from '../flow/objects';
import { NOTHING, PRIMITIVE, PROMISE, SHARED, UNKNOWN, type Value } from '../flow/value';
import { SINON } from './doubles';
import { Api, ASSERTION, GIVES_PROMISE, named, native, ONLY_LOOKS } from './library';
import { NODE_TEST, TEST_GLOBALS } from './tests';

/** `Promise.resolve`, which does nothing that other code could notice. */
export const RESOLVE = native((call) => {
  call.escapeArguments({ how: 'is the value of a promise', place: call.site });
  return PROMISE;
});

export const PROMISE_CLASS = new Api({
  call: (call) => GIVES_PROMISE.call(call),
  members: { resolve: RESOLVE, ...named('reject all allSettled race any', GIVES_PROMISE) },
});

export const ASSIGN = native((call) => {
  for (const source of call.argsFrom(1)) mixInto(call.arg(0), source, call.site);
  call.arg(0).each(call.result);
});

const COLLECT = native((call) => {
  itemsOf(call.arg(0), call.site).escape({ how: 'is put in a collection', place: call.site });
  call.args[1]?.escape({ how: 'is handed to Array.from', place: call.site });
  return UNKNOWN;
});

const OBJECT = new Api({
  members: {
    ...named('assign setPrototypeOf', ASSIGN),
    ...named('getOwnPropertyNames hasOwn is', ONLY_LOOKS),
    ...named(
      'freeze seal',
      native((call) => call.arg(0).each(call.result)),
    ),
    keys: native((call) => new List(call.flow, call.flow.of(PRIMITIVE))),
    values: native((call) => new List(call.flow, propertyOf(call.arg(0), undefined))),
    create: native((call) => {
      call.args[1]?.escape({ how: 'is in a property descriptor', place: call.site });
      return new Obj(call.flow).inherit(call.arg(0).narrowed());
    }),
    defineProperty: native((call) => {
      const key = call.site.syntax?.strings?.[1];
      // What compilers put at the top of each module.
      if (key !== '__esModule') UNKNOWN.call(call);
    }),
  },
});

export const GLOBALS: Readonly<Record<string, Value>> = {
  ...TEST_GLOBALS,
  ...named('global globalThis', SHARED),
  ...named(
    'String Number Boolean parseInt parseFloat',
    native(() => PRIMITIVE),
  ),
  ...named('Set Map', COLLECT),
  undefined: NOTHING,
  expect: ASSERTION,
  sinon: SINON,
  fetch: GIVES_PROMISE,
  Promise: PROMISE_CLASS,
  Object: OBJECT,
  Array: new Api({ members: { from: COLLECT, isArray: ONLY_LOOKS } }),
  JSON: new Api({ members: { stringify: ONLY_LOOKS } }),
  console: new Api({ members: named('log info warn error debug dir', ONLY_LOOKS) }),
};

const UTIL = new Api({
  members: {
    ...named('format inspect', ONLY_LOOKS),
    _extend: ASSIGN,
    inherits: native((call) => {
      const [child, parent] = [0, 1].map((index) => propertyOf(call.arg(index), 'prototype'));
      mixInto(child!, parent!, call.site);
    }),
    promisify: native((call) => {
      call.escapeArguments({ how: 'is handed to promisify', place: call.site });
      return GIVES_PROMISE;
    }),
  },
});

function promising(names: string): Api {
  return new Api({ members: named(names, GIVES_PROMISE) });
}

export const FILE_METHODS =
  'access appendFile chmod chown copyFile lchown link lstat mkdir mkdtemp open readFile readdir ' +
  'readlink realpath rename rmdir stat symlink truncate unlink utimes writeFile';
export const DNS_METHODS =
  'lookup resolve resolve4 resolve6 resolveCname resolveMx resolveNs resolveSrv resolveTxt reverse';

/** Each of these modules has its promises under `promises`, and as a module of their own. */
const WITH_PROMISES = {
  fs: promising(`${FILE_METHODS} cp lutimes opendir rm`),
  dns: promising(`${DNS_METHODS} lookupService resolveAny resolvePtr resolveSoa`),
  stream: promising('finished pipeline'),
  timers: promising('setTimeout setImmediate'),
  readline: new Api({ members: { createInterface: making(promising('question')) } }),
};

function making(product: Value): Api {
  return native((call) => {
    call.escapeArguments({ how: 'is handed to code that migrate cannot see', place: call.site });
    return product;
  });
}

const NODE_MODULES: Readonly<Record<string, Value>> = {
  ...Object.fromEntries(
    Object.entries(WITH_PROMISES).flatMap(([name, promises]) => [
      [name, new Api({ members: { promises } })],
      [`${name}/promises`, promises],
    ]),
  ),
  util: UTIL,
  test: NODE_TEST,
  events: promising('once'),
  'stream/consumers': promising('arrayBuffer blob buffer json text'),
  ...named('assert assert/strict', ASSERTION),
};

/** One of Node's own modules. */
export function builtin(specifier: string): Value {
  const name = specifier.replace(/^node:/, '');
  return Object.hasOwn(NODE_MODULES, name) ? NODE_MODULES[name]! : UNKNOWN;
}
