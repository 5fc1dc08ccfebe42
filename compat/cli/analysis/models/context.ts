import type { Cell } from '../flow/cell';
import { PROMISE, SHARED, type Key } from '../flow/value';
import { Api, named, native } from './library';

/** An object that is always there, such as `ctx.query`. */
const ALWAYS_THERE = new Api({});
const OF_REQUEST = named('query params header headers', ALWAYS_THERE);

/** An app may put something of its own under any name. */
class Extensible extends Api {
  override get(key: Key, into: Cell): void {
    super.get(key, into);
    if (key !== undefined && Object.hasOwn(OF_REQUEST, key)) into.flow.byName(key).each(into);
  }
}

export const REQUEST = new Extensible({ members: { ...OF_REQUEST }, otherwise: SHARED });
export const RESPONSE = new Api({ otherwise: SHARED });
export const CONTEXT = new Extensible({
  members: { ...OF_REQUEST, request: REQUEST, response: RESPONSE, state: SHARED },
  otherwise: SHARED,
});
REQUEST.members.ctx = RESPONSE.members.ctx = CONTEXT;

/** The `next` of generator middleware. */
export const LEGACY_NEXT = new Api({});
/** The `next` of async middleware. */
export const MODERN_NEXT = native(() => PROMISE);

// These agree with the rules by which the app tells a function's style when it runs.
export const CONTEXT_NAME = /^_?(?:ctx|context)\d*$/;
export const NEXT_NAME = /^_?next\d*$/;
