import type { Callable } from '../types';
import { functionLikelyBehind, isDouble } from './doubles';
import { isGeneratorFunction } from './generators';
import { isContextName, isNextName } from './names';
import { assertFullyGenerator, assertFunction } from './refusals';
import { signatureOf, type Signature } from './signature';

/**
 * - `modern`: called with `(ctx, next)`.
 * - `generator`: called with `(next, ctx)`.
 * - `thenable`: the same, with a `next` that can also be awaited.
 * - `eager`: the same, with the promise of a downstream that has already started.
 * - `either`: called with arguments that serve as both, since its text does not show.
 */
export type Style = 'modern' | 'generator' | 'thenable' | 'eager' | 'either';

/** Where a function was registered, since two hosts have a convention of their own. */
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

/** How to call one function, and which of the checks on its calls it cannot do without. */
export interface Profile {
  style: Style;
  /** Its text, less the value that a param handler takes first. */
  signature: Signature | undefined;
  /** How many parameters it declares, less that one too. */
  arity: number;
  /** It may turn out to be a generator function once it is called. */
  uncertain: boolean;
  /** It may return something other than the result of `next()`. */
  returnsValue: boolean;
  /** It may leave the promise from `next()` without a listener. */
  mayDropNext: boolean;
  /** It may await `next` where it should call it. */
  mayAwaitNext: boolean;
  /** For `either`: what follows runs after a call that uses neither argument, as on koa-router 5. */
  goesOnUnasked: boolean;
  /** For `either`: a test may compare `this` and the first argument with the context. */
  needsRealContext?: boolean;
}

export function profileOf(fn: Callable, placement: Placement): Profile {
  assertFunction(fn);
  const { host = 'koa', declared, takesValue } = placement;
  const signature = signatureFor(fn, placement);
  const arity = Math.max(signature?.params.length ?? 0, fn.length - (takesValue ? 1 : 0));
  const profile: Profile = {
    style: declared ?? 'modern',
    signature,
    arity,
    uncertain: false,
    goesOnUnasked: false,
    ...checksFor(signature, arity),
  };
  if (declared === 'modern') return profile;

  if (isGeneratorFunction(fn) && (declared || !isDouble(fn))) {
    if (signature && !declared) assertFullyGenerator(fn, signature);
    return { ...profile, style: host === 'experimental' ? 'thenable' : 'generator' };
  }
  if (declared) return profile;
  if (isDouble(fn)) return { ...profile, uncertain: true, ...planForDouble(fn, arity, placement) };

  const style = styleOf(signature, arity, placement);
  const goesOnUnasked =
    legacyStyle(placement) === 'eager' &&
    signature !== undefined &&
    takesAtMostNext(signature, arity);
  const uncertain =
    profile.returnsValue && !returnsPromises(fn, signature) && !takesContextFirst(signature);
  return { ...profile, style, uncertain, goesOnUnasked };
}

/** Whether a host has its own way to call a function that is no generator. */
export function isOldHost({ host = 'koa' }: Placement): boolean {
  return host !== 'koa';
}

/** How a host calls a function that takes `next` alone. */
export function legacyStyle({ host, takesValue }: Placement): Style {
  return host === 'koa-router 5' && !takesValue ? 'eager' : 'thenable';
}

function signatureFor(fn: Callable, { takesValue }: Placement): Signature | undefined {
  // A double's text is its library's own, and `co.wrap` keeps the function that it runs.
  if (isDouble(fn)) return undefined;
  const wrapped = (fn as { __generatorFunction__?: unknown }).__generatorFunction__;
  const text = signatureOf(typeof wrapped === 'function' ? (wrapped as Callable) : fn);
  if (!text) return undefined;
  // A tracing wrapper takes on the length of what it wraps, whatever parameters it has itself.
  const params = text.forwards && text.params.length > fn.length ? [] : text.params;
  return { ...text, params: params.slice(takesValue ? 1 : 0) };
}

/** The style of a function that is no generator function. */
export function styleOf(
  signature: Signature | undefined,
  arity: number,
  placement: Placement,
): Style {
  if (!signature) return isOldHost(placement) && arity === 1 ? 'either' : 'modern';

  const [first, second] = signature.params;
  const mayTakeNextAlone = arity < 2 && !signature.isArrow;
  if (first?.uses.has('read') || second?.uses.has('called') || second?.uses.has('awaited')) {
    return 'modern';
  }
  if (first?.uses.has('awaited') || second?.uses.has('read')) {
    return mayTakeNextAlone ? legacyStyle(placement) : 'thenable';
  }
  // It forgot `ctx`, and nothing should start ahead of the error.
  if (first?.uses.has('called')) return 'thenable';

  const isHandedOn = signature.forwards || Boolean(first?.uses.size);
  if (!mayTakeNextAlone) return isHandedOn && isNextName(first?.name) ? 'either' : 'modern';
  return (isHandedOn ? styleIfHandedOn : styleIfUnused)(signature, arity, placement);
}

/** For a function whose one argument only goes to other functions. */
function styleIfHandedOn(signature: Signature, arity: number, placement: Placement): Style {
  const { params, forwards, self } = signature;
  const name = params[0]?.name;
  if (self === 'unused' && !forwards && isContextName(name)) return 'modern';
  if (isOldHost(placement)) {
    const worksOnThis = !forwards && params[0]!.comesAfterThis && !isContextName(name);
    return worksOnThis ? legacyStyle(placement) : 'either';
  }
  return arity === 1 && !isLikelyModern(signature) ? 'either' : 'modern';
}

/** For a function that never looks at its one argument, or takes none. */
function styleIfUnused({ params, self }: Signature, arity: number, placement: Placement): Style {
  const name = params[0]?.name;
  if (isContextName(name)) return 'modern';
  if (isNextName(name)) return legacyStyle(placement);
  if (isOldHost(placement)) {
    return arity === 0 || self !== 'unused' ? legacyStyle(placement) : 'either';
  }
  return arity === 1 && self === 'forwarded' ? 'thenable' : 'modern';
}

/** Without `this`, a function that took `next` alone would have no way to the request. */
export function isLikelyModern({ params, self }: Signature): boolean {
  return self === 'unused' && !isNextName(params[0]?.name);
}

function takesContextFirst(signature: Signature | undefined): boolean {
  const first = signature?.forwards ? undefined : signature?.params[0];
  if (!first) return false;
  return (
    first.uses.has('read') ||
    (isContextName(first.name) && signature!.self === 'unused' && !first.uses.has('awaited'))
  );
}

function takesAtMostNext(signature: Signature, arity: number): boolean {
  const [first] = signature.params;
  if (signature.isArrow || arity > 1 || isContextName(first?.name)) return false;
  return !first?.uses.size || !isLikelyModern(signature);
}

/** A double that does not show what it will run is called once, in a way that suits anything. */
function planForDouble(fn: Callable, arity: number, placement: Placement): Partial<Profile> {
  const likely = functionLikelyBehind(fn);
  if (isGeneratorFunction(likely ?? fn)) return { style: 'either' };
  if (likely) {
    const { style } = profileOf(likely, placement);
    return style === 'modern' ? {} : { style: 'either', goesOnUnasked: style === 'eager' };
  }
  if (arity === 1) return { style: 'either', needsRealContext: true };
  return arity === 0 && isOldHost(placement) ? { style: 'either' } : {};
}

function returnsPromises(fn: Callable, signature: Signature | undefined): boolean {
  const tag = (fn as { [Symbol.toStringTag]?: string })[Symbol.toStringTag];
  if (tag === 'AsyncFunction' || '__generatorFunction__' in fn) return true;
  if (!signature) return false;
  const next = signature.params.find(({ uses }) => uses.has('awaited'));
  return signature.results.every(
    ({ isPromise, variable }) => isPromise || (next !== undefined && variable === next.name),
  );
}

/** Most middleware only ever awaits or returns `next()`, and needs no watching. */
function checksFor(
  signature: Signature | undefined,
  arity: number,
): Pick<Profile, 'returnsValue' | 'mayDropNext' | 'mayAwaitNext'> {
  if (!signature) return { returnsValue: true, mayDropNext: true, mayAwaitNext: arity > 1 };
  const { params, forwards, results } = signature;
  const next = params[1];
  const isNeverCalled = next !== undefined && next.uses.size > 0 && !next.uses.has('called');
  return {
    returnsValue: results.some(({ callOf }) => !next || callOf !== next.name),
    mayDropNext: forwards || (next !== undefined && !next.isAlwaysWaitedFor),
    mayAwaitNext: isNeverCalled || Boolean(next?.uses.has('awaited')) || (forwards && arity > 1),
  };
}
