import { PROMISE, SHARED } from '../flow/value';
import { Api, native } from './library';

export const REQUEST = new Api({ otherwise: SHARED });
export const RESPONSE = new Api({ otherwise: SHARED });
export const CONTEXT = new Api({
  members: { request: REQUEST, response: RESPONSE, state: SHARED },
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
