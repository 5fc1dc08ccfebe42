import { secondArgumentOf, type SecondArgument } from '../../../style/second-argument';
import { readSignature, type Signature } from '../../../style/signature';
import { styleOf, type Style } from '../../../style/style';
import { remember } from '../../collections';
import type { Cell } from '../flow/cell';
import { Bound, functionOf, type Fn, type Param } from '../flow/functions';
import { List } from '../flow/objects';
import type { Form, Host, Registration } from '../flow/uses';
import { UNKNOWN, Value } from '../flow/value';
import { CONTEXT, CONTEXT_NAME, LEGACY_NEXT, MODERN_NEXT, NEXT_NAME } from './context';

/** Middleware that needs to know where it ends up. */
export abstract class Mountable extends Value {
  abstract mount(registration: Registration): void;
}

/** A container that calls `(ctx, next)` functions. */
export function modernHost(adaptsRouters: boolean): Host {
  return { adaptsRouters: () => adaptsRouters, objection: () => undefined };
}

/** A container that can only call generators. */
export function legacyHost(objection: string): Host {
  return { adaptsRouters: () => false, objection: () => objection, passesNextFirst: true };
}

/** Follows what a container does with the functions, and arrays of them, in `cells`. */
export function register(cells: Cell[], registration: Registration): void {
  const all = cells[0]?.flow.cell(...cells);
  all?.each((value) => {
    const fn = functionOf(value);
    if (value instanceof List) value.items.each(all);
    else if (value instanceof Mountable) value.mount(registration);
    else if (value instanceof Bound && value.binding.args.length > 0) {
      value.escape({ how: 'is registered with bound arguments', place: registration.place });
    } else if (fn) registerFunction(fn, value instanceof Bound ? value : undefined, registration);
  });
}

function registerFunction(fn: Fn, bound: Bound | undefined, registration: Registration): void {
  const { form, place } = registration;
  fn.addUse({ kind: 'handler', registration, isBound: Boolean(bound) });

  if (bound) bound.binding.receiver.each(fn.self);
  else fn.self.add(CONTEXT);
  fn.body?.driver.add(CONTEXT);
  fn.returns.escape({ how: 'is returned by a middleware', place, package: 'koa' });

  const isLegacy = fn.isGenerator || takesNextFirst(fn, registration);
  const first = form === 'param' ? 1 : 0;
  const context = isLegacy ? (form === 'captures' ? -1 : first + 1) : first;
  const next = isLegacy || form === 'captures' ? nextIndex(fn, form) : first + 1;
  fn.params.forEach(({ cell }, index) => {
    if (index === context && (!isLegacy || isGivenContext(fn, registration))) cell.add(CONTEXT);
    else cell.add(index !== next ? UNKNOWN : isLegacy ? LEGACY_NEXT : MODERN_NEXT);
  });
  for (const list of [fn.rest, fn.allArguments]) list?.items.add(UNKNOWN);
}

/** Where a generator has its `next`. */
export function nextIndex({ params }: Fn, form: Form): number {
  if (form === 'captures') return params.findIndex(({ name }) => NEXT_NAME.test(name));
  return form === 'param' ? 1 : 0;
}

/** What old middleware takes the argument after `next` for, by the rule that the app goes by. */
export function secondArgumentIn(fn: Fn, form: Form): SecondArgument {
  const skipped = form === 'param' ? 1 : 0;
  const mayLook = fn.params.length > skipped + 1 || fn.rest || fn.allArguments;
  if (form === 'captures' || !mayLook) return 'context';
  const signature = signatureWith(fn.params.map(shapeOf), fn);
  if (!signature) return 'unknown';
  return secondArgumentOf({ ...signature, params: signature.params.slice(skipped) }, skipped);
}

function isGivenContext(fn: Fn, { form, host }: Registration): boolean {
  const second = secondArgumentIn(fn, form);
  return second === 'context' || (second === 'unknown' && Boolean(host.statesStyle));
}

/** Several steps ask, and each answer costs a reading of the function's text. */
const answers = new Map<string, WeakMap<Fn, boolean>>();

/** Whether a function that is no generator is called in the style of one. */
export function takesNextFirst(fn: Fn, registration: Registration): boolean {
  const { form, host } = registration;
  const known = remember(answers, `${form} ${Boolean(host.passesNextFirst)}`, () => new WeakMap());
  return remember(known, fn, () => readsAsNextFirst(fn, registration));
}

function readsAsNextFirst(fn: Fn, registration: Registration): boolean {
  const names = paramNames(fn, registration);
  const style = styleWith(names, fn, registration);
  if (style !== 'either') return style !== 'modern';
  // Only a call would show. What the author called the parameter is the best guess.
  return (
    NEXT_NAME.test(names[0] ?? '') ||
    (names.length === 0 && Boolean(registration.host.passesNextFirst))
  );
}

/** Whether it takes the context only by the name of a parameter that it never uses. */
export function restsOnName(fn: Fn, registration: Registration): boolean {
  const [name = '', ...more] = paramNames(fn, registration);
  if (more.length > 0 || !CONTEXT_NAME.test(name) || fn.isWrapper) return false;
  return (
    Boolean(registration.host.passesNextFirst) &&
    signatureWith([name], fn)?.params[0]!.uses.size === 0 &&
    styleWith(['unnamed'], fn, registration) !== 'modern'
  );
}

function shapeOf({ name, shape }: Param): string {
  return shape ?? (name || '{}');
}

function paramNames({ params }: Fn, { form }: Registration): string[] {
  return params.slice(form === 'param' ? 1 : 0).map(shapeOf);
}

/** Asks the very rules that the app goes by when it runs. */
function styleWith(names: string[], fn: Fn, { form, host }: Registration): Style {
  if (fn.isWrapper || form === 'captures') return 'modern';
  const placement = { host: host.passesNextFirst ? 'koa-router 5' : 'koa' } as const;
  return styleOf(signatureWith(names, fn), names.length, placement);
}

function signatureWith(
  names: string[],
  { isArrow, rest, restName, text }: Fn,
): Signature | undefined {
  const params = rest ? [...names, `...${restName}`] : names;
  return readSignature(`(${params.join()}) ${isArrow ? '=>' : ''} ${text}`);
}
