import { isContextName, isNextName } from './names';
import type { Param, Signature } from './signature';

/**
 * - `modern`: called with `(ctx, next)`.
 * - `generator`: called with `(next, ctx)`.
 * - `thenable`: the same, with a `next` that can also be awaited.
 * - `eager`: the same, with the promise of a downstream that has already started.
 * - `either`: called with arguments that serve as both, since its text does not show.
 */
export type Style = 'modern' | 'generator' | 'thenable' | 'eager' | 'either';

/**
 * Where a function was registered. A stock `koa` host calls all but generators with `(ctx, next)`.
 * The other two are the old hosts, which call them with `next` alone.
 */
export type Host = 'koa' | 'experimental' | 'koa-router 5';

export interface Placement {
  host?: Host;
  /** From `legacy()` or `modern()`. */
  declared?: Style;
  /** A router's param handler takes the parameter's value first. */
  takesValue?: boolean;
  /** More handlers of the same router follow it. */
  isFollowed?: boolean;
  /** Whether it now hands `next` only to handlers that are checked themselves, as a router does. */
  isChecked?: () => boolean;
}

export function isOldHost({ host = 'koa' }: Placement): boolean {
  return host !== 'koa';
}

/** How a host calls a function that takes `next` alone. */
export function legacyStyle({ host, takesValue }: Placement): Style {
  return host === 'koa-router 5' && !takesValue ? 'eager' : 'thenable';
}

/**
 * The style of a function that is no generator function. It is the one in which the stock host would
 * call it, unless its text shows that it could not work so.
 */
export function styleOf(
  signature: Signature | undefined,
  arity: number,
  placement: Placement,
): Style {
  if (!isOldHost(placement)) return signature && needsNextFirst(signature) ? 'thenable' : 'modern';
  if (!signature) return arity < 2 ? 'either' : 'modern';
  if (needsContextFirst(signature)) return 'modern';
  if (forgotContext(signature) || takesContextSecond(signature)) return 'thenable';
  return styleOnOldHost(signature, arity) ?? legacyStyle(placement);
}

/** Whether it could do nothing with `(ctx, next)` on Koa 2, where it gets no `this`. */
function needsNextFirst(signature: Signature): boolean {
  const { params, self, forwards } = signature;
  const [first, second] = params;
  if (!first || first.uses.has('read') || isCalledOrAwaited(second)) return false;
  if (forgotContext(signature) || takesContextSecond(signature)) return true;

  const isNamedNext = isNextName(first.name);
  if (!first.uses.has('awaited')) return isNamedNext && self !== 'unused' && !second;
  const isOnlyAwaited = first.isOnlyAwaited && !forwards && !isContextName(first.name);
  return isOnlyAwaited || isNamedNext || self === 'used';
}

/** Whether it could not work with `next` alone. One that doubles as a helper tests its arguments. */
function needsContextFirst({ params: [first, second], self }: Signature): boolean {
  const isHelper = self === 'used' && !isContextName(first?.name);
  const isRequired = (param: Param | undefined): boolean => !(isHelper && param?.isOptional);
  return (
    (Boolean(first?.uses.has('read')) && isRequired(first)) ||
    (isCalledOrAwaited(second) && isRequired(second) && !first!.uses.has('awaited'))
  );
}

/** Nothing for a function that is called as the old host itself would call it. */
function styleOnOldHost(signature: Signature, arity: number): Style | undefined {
  const { params, self, forwards, isArrow, throws } = signature;
  const [first, second] = params;
  if (first?.uses.has('awaited')) return undefined;

  const isHandedOn = forwards || Boolean(first?.uses.size);
  const isNamedNext = isNextName(first?.name);
  if (arity > 1 && !second?.isOptional && !isNamedNext) return 'modern';
  const mayWorkOnThis = isHandedOn && self !== 'unused' && !second;
  if (isContextName(first?.name) && !mayWorkOnThis) return 'modern';
  if (isArrow && first?.uses.size && !isNamedNext) return 'modern';
  const worksOnThis = first?.comesAfterThis || (self === 'used' && first?.isOptional);
  if (isHandedOn)
    return worksOnThis && !forwards && !isContextName(first?.name) ? undefined : 'either';
  // With no way to the request it can only throw, so what follows may as well wait for that.
  return self === 'unused' && !isNamedNext && (first || throws) ? 'either' : undefined;
}

/** `async (next) => next()`. It is given a `next` that fails with a message which says so. */
function forgotContext({ params: [first] }: Signature): boolean {
  return Boolean(first?.uses.has('called')) && !first!.isOptional;
}

/** `(next, ctx) => …`, where the first parameter is plainly no context. */
function takesContextSecond({ params: [first, second], forwards }: Signature): boolean {
  if (!second?.uses.has('read') || second.isOptional || forwards) return false;
  if (isNextName(second.name) || isContextName(first!.name)) return false;
  return isNextName(first!.name) || [...first!.uses].every((use) => use === 'awaited');
}

function isCalledOrAwaited(param: Param | undefined): boolean {
  return param !== undefined && (param.uses.has('called') || param.uses.has('awaited'));
}
