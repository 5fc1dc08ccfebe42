import { functionOf, type Fn } from '../../analysis/flow/functions';
import { usesOf } from '../../analysis/flow/uses';
import type { Value } from '../../analysis/flow/value';
import { CONTEXT_NAME } from '../../analysis/models/context';
import { Exported } from '../../analysis/models/exported';
import { takesNextFirst } from '../../analysis/models/handlers';
import { GIVES_PROMISE } from '../../analysis/models/library';
import { Made, titleOf } from '../../analysis/models/containers';
import { Router, Routes } from '../../analysis/models/routers';
import type { Caller, Style } from '../../analysis/wiring';
import type { Finding } from '../../model';
import { findingAt } from './finding';
import type { Given } from './given';

/** Middleware in a container that only calls the other style. */
export function misplacedMiddleware(
  all: Given[],
  planned: Finding[],
  ofRouters: Finding[],
): Finding[] {
  // A route that the installed router no longer adds has no container to blame.
  const refused = new Set(ofRouters.filter(({ id }) => id === 'refusedRouter').map(keyOf));
  const rewritten = new Set(planned.filter(({ automatic }) => automatic).map(keyOf));
  return all.flatMap((given) => {
    const { call, host, values } = given;
    const called = host.onlyCalls();
    if (!called || refused.has(keyOf(call.site))) return [];
    return values.flatMap((value) => {
      const style = styleOf(value, given);
      if (!style || style === called) return [];
      const fn = functionOf(value);
      const id = style === 'generator' ? 'droppedGenerator' : 'misplacedAsync';
      const finding = findingAt(id, call.site, subjectOf(value), fixFor(style, value, given));
      const automatic = Boolean(fn?.isGenerator && rewritten.has(keyOf(fn.place)));
      return { ...finding, automatic };
    });
  });
}

function keyOf({ path, line, column }: Pick<Finding, 'path' | 'line' | 'column'>): string {
  return `${line}:${column}:${path}`;
}

function styleOf(value: Value, given: Given): Style | undefined {
  // A router takes the routes of another apart, and does not call them.
  if (value instanceof Routes)
    return given.host instanceof Router ? undefined : value.router.style();
  if (value instanceof Made) return value.style();
  if (value instanceof Exported) {
    const reading = given.readings.get(value)!;
    return 'result' in reading ? reading.result : undefined;
  }
  const fn = functionOf(value);
  if (!fn || fn.isWrapper) return undefined;
  if (fn.isGenerator) return isAdaptedOnTheWay(fn, given) ? undefined : 'generator';

  const { call, host, form } = given;
  const context = fn.params[form === 'param' ? 1 : 0];
  const takesContext = context && (fn.isAsync || CONTEXT_NAME.test(context.name));
  return takesContext && !takesNextFirst(fn, { form, host, place: call.site })
    ? 'async'
    : undefined;
}

/** The flow cannot tell which side of `isGenerator(fn) ? convert(fn) : fn` is taken. */
function isAdaptedOnTheWay(fn: Fn, { values }: Given): boolean {
  const isAdapted =
    usesOf(fn, 'handler').some(({ registration }) => (registration.host as Caller).converts) ||
    usesOf(fn, 'call').some(({ call }) => call.site.isByCo);
  return (
    isAdapted && values.some((value) => value === GIVES_PROMISE || functionOf(value)?.isWrapper)
  );
}

function subjectOf(value: Value): string {
  if (value instanceof Routes) return `the routes of ${titleOf(value.router.construction.from)}`;
  if (value instanceof Made) return value.title;
  return value instanceof Exported ? value.from.alias : functionOf(value)!.name || 'anonymous';
}

function fixFor(style: Style, value: Value, { host, form }: Given): string {
  const cause =
    style === 'generator'
      ? `${host.title} does not run generators`
      : `${host.title} can only call generators`;
  const canMix = host instanceof Router ? !host.isOutOfReach : value instanceof Routes;
  if (canMix) return `Wrap the router in mixed() from koexist/compat: ${cause}.`;
  // koa-convert has no place for the arguments that these get besides the context.
  const canWrap = form === 'middleware';
  if (style === 'async') {
    const wrap = canWrap ? ', or wrap the middleware in convert.back() from koa-convert' : '';
    return `Upgrade the container${wrap}: ${cause}.`;
  }
  const remedy = functionOf(value) ? 'Rewrite it as an async function' : 'Upgrade its package';
  return `${remedy}${canWrap ? ', or wrap it in koa-convert' : ''}: ${cause}.`;
}
