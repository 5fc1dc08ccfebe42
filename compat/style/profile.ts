import type { Callable } from '../types';
import { functionLikelyBehind, isDouble } from './doubles';
import { compiledAsyncIn, functionForwardedTo } from './forwarders';
import { isGeneratorFunction } from './generators';
import { isContextName } from './names';
import { assertFullyGenerator, assertFunction } from './refusals';
import { secondArgumentOf } from './second-argument';
import { signatureOf, type Signature } from './signature';
import { isOldHost, legacyStyle, styleOf, type Placement, type Style } from './style';

/** How to call one function, and which of the checks on its calls it cannot do without. */
export interface Profile extends Checks {
  fn: Callable;
  style: Style;
  /** Its text, less the value that a param handler takes first. */
  signature: Signature | undefined;
  /** How many parameters it declares, less that one too. */
  arity: number;
  /** It may turn out to be a generator function once it is called. */
  uncertain: boolean;
  /** For `either`: what follows runs after a call that uses neither argument, as on koa-router 5. */
  goesOnUnasked: boolean;
  /** For `either`: a test may compare `this` and the first argument with the context. */
  needsRealContext: boolean;
  /** For the old styles: it is given the context after `next`. Unset until it is known to have one. */
  takesContext: boolean | undefined;
}

interface Checks {
  /** It may return something other than the result of `next()`. */
  returnsValue: boolean;
  /** It may leave the promise from `next()` without a listener. */
  mayDropNext: boolean;
  /** It may await `next` where it should call it. */
  mayAwaitNext: boolean;
}

export function profileOf(fn: Callable, placement: Placement): Profile {
  assertFunction(fn);
  const { declared } = placement;
  // On a modern host, a function with no parameters is modern whatever it hides.
  const isOpened = isOldHost(placement) || Boolean(signatureFor(fn, placement)?.params.length);
  const compiled = isOpened && !declared ? compiledAsyncIn(fn) : undefined;
  const inner = compiled ?? fn;
  const signature = signatureFor(inner, placement);
  const arity = arityOf(inner, signature, placement);
  const profile: Profile = {
    fn,
    style: declared ?? 'modern',
    signature,
    arity,
    uncertain: false,
    goesOnUnasked: false,
    needsRealContext: false,
    takesContext: undefined,
    ...checksFor(signature, arity),
  };
  if (declared === 'modern') return profile;

  if (isGeneratorFunction(fn) && (declared || !isDouble(fn))) {
    if (signature && !declared) assertFullyGenerator(fn, signature);
    return { ...profile, style: 'generator' };
  }
  if (declared) return profile;
  if (isDouble(fn)) return { ...profile, uncertain: true, ...planForDouble(fn, arity, placement) };

  const style = styleOf(signature, arity, placement);
  const uncertain =
    profile.returnsValue && !compiled && !returnsPromises(inner, signature) && mayHide(signature);
  const goesOnUnasked = legacyStyle(placement) === 'eager';
  const hint = style === 'either' && !compiled ? hintFromInside(profile, placement) : undefined;
  return { ...profile, style, uncertain, goesOnUnasked, ...hint };
}

/** A wrapper that only forwards needs no trial for modern code, and a careful one for a wrapper. */
function hintFromInside({ fn, signature }: Profile, placement: Placement): Partial<Profile> {
  const inner = functionForwardedTo(fn);
  if (!inner || isGeneratorFunction(inner)) return {};
  const { style, uncertain, signature: text } = profileOf(inner, placement);
  if (style === 'modern') return { style };
  return uncertain && text?.self === 'used' ? { signature: { ...signature!, self: 'used' } } : {};
}

/** Whether old code is given the context as its second argument, and whether its text settles that. */
export function contextFor(
  fn: Callable,
  placement: Placement,
  style: Style,
): { isGiven: boolean; isSure: boolean } {
  const outer = (isDouble(fn) && functionLikelyBehind(fn)) || fn;
  const inner = compiledAsyncIn(outer) ?? functionForwardedTo(outer) ?? outer;
  const signature = signatureFor(inner, placement);
  const byLength = arityOf(inner, signature, placement) < 2 ? 'other' : 'unknown';
  const second = signature ? secondArgumentOf(signature, placement.takesValue ? 1 : 0) : byLength;
  if (second === 'context') return { isGiven: true, isSure: true };
  // `function* (next, ctx) { ctx?.… }` has no other way to the request, so its author must hear of it.
  const isMissed = signature?.self === 'unused' && isContextName(signature.params[1]?.name);
  if (second === 'other' && !(isMissed && placement.declared))
    return { isGiven: false, isSure: !isMissed };
  if (placement.declared) return { isGiven: true, isSure: true };

  // Koa 1 wins where it could run the function, unless the argument is its only way to the request.
  const isOnlyWay = !hasThis(inner, signature) && !signature?.forwards;
  const isPlain = style !== 'generator' && !isGeneratorFunction(inner);
  const ranOnKoa1 =
    placement.host === 'experimental' ||
    (isPlain ? isOldHost(placement) : isGeneratorFunction(inner) && !isDouble(inner));
  return { isGiven: isOnlyWay || !ranOnKoa1, isSure: isPlain && Boolean(signature?.forwards) };
}

/** Whether the `this` of a call may reach its code. */
export function hasThis(fn: Callable, signature: Signature | undefined): boolean {
  return signature ? signature.self !== 'unused' : !String(fn.name).startsWith('bound ');
}

function signatureFor(fn: Callable, { takesValue }: Placement): Signature | undefined {
  // A double's text is its library's own, and `co.wrap` keeps the function that it runs.
  if (isDouble(fn)) return undefined;
  const wrapped = (fn as { __generatorFunction__?: unknown }).__generatorFunction__;
  const text = signatureOf(typeof wrapped === 'function' ? (wrapped as Callable) : fn);
  if (!text) return undefined;
  // A tracing wrapper takes on the length of what it wraps, whatever parameters it has itself.
  const required = text.params.filter(({ isOptional }) => !isOptional);
  const params = text.forwards && required.length > fn.length ? [] : text.params;
  return { ...text, params: params.slice(takesValue ? 1 : 0) };
}

function arityOf(
  fn: Callable,
  signature: Signature | undefined,
  { takesValue }: Placement,
): number {
  return Math.max(signature?.params.length ?? 0, fn.length - (takesValue ? 1 : 0));
}

/** Whether it may be a wrapper around a generator, or Koa 0 middleware. */
function mayHide(signature: Signature | undefined): boolean {
  if (!signature || signature.forwards) return true;
  const { params, self, results } = signature;
  const [first] = params;
  if (!first?.uses.size) return self !== 'used' || results.some(({ isGenerator }) => isGenerator);
  if (first.uses.has('read')) return false;
  return !isContextName(first.name) || self !== 'unused' || first.uses.has('awaited');
}

/** A double records its calls, so it is called once, in a way that suits what it is likely to run. */
function planForDouble(fn: Callable, arity: number, placement: Placement): Partial<Profile> {
  const likely = functionLikelyBehind(fn);
  if (isGeneratorFunction(likely ?? fn)) {
    // On trial it would find a second argument that it has a meaning of its own for.
    const hasOwnSecond = likely && !contextFor(fn, placement, 'generator').isGiven;
    return { style: hasOwnSecond ? 'generator' : 'either' };
  }
  if (likely) {
    const { style, goesOnUnasked } = profileOf(likely, placement);
    if (style === 'modern') return {};
    return { style: 'either', goesOnUnasked: goesOnUnasked && style !== 'thenable' };
  }
  if (!isOldHost(placement) || arity > 1) return {};
  if (arity === 1) return { style: 'either', needsRealContext: true };
  return { style: 'either', goesOnUnasked: legacyStyle(placement) === 'eager' };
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
function checksFor(signature: Signature | undefined, arity: number): Checks {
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
