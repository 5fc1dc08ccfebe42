import type { Cell } from '../flow/cell';
import { Bound, functionOf, type Fn } from '../flow/functions';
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
  return { adaptsRouters: () => false, objection: () => objection };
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
    if (index === context) cell.add(CONTEXT);
    else cell.add(index !== next ? UNKNOWN : isLegacy ? LEGACY_NEXT : MODERN_NEXT);
  });
  for (const list of [fn.rest, fn.allArguments]) list?.items.add(UNKNOWN);
}

/** Where a generator has its `next`. */
export function nextIndex({ params }: Fn, form: Form): number {
  if (form === 'captures') return params.findIndex(({ name }) => NEXT_NAME.test(name));
  return form === 'param' ? 1 : 0;
}

/** Whether a function that is no generator is called in the style of one. */
export function takesNextFirst(fn: Fn, { form, host }: Registration): boolean {
  const params = fn.params.slice(form === 'param' ? 1 : 0);
  const name = params[0]?.name;
  if (NEXT_NAME.test(name ?? '')) return true;
  if (!host.passesNextFirst || fn.isArrow || params.length > 1) return false;
  return name === undefined || (name !== '' && !CONTEXT_NAME.test(name));
}
