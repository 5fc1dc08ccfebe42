import type { Facts } from '../../../analysis/facts';
import type { Value } from '../../../analysis/flow/value';
import { Exported } from '../../../analysis/models/exported';
import { Made } from '../../../analysis/models/containers';
import { Routes } from '../../../analysis/models/routers';
import { isMember } from '../../../analysis/syntax/nodes';
import { entryFor } from '../../../packages';
import type { Styles } from './styles';
import type { Wrapper } from './wrapper';

/** Wraps a package's async middleware where the code still has `yield middleware.call(this)`. */
export function adaptCalls(facts: Facts, styles: Styles, wrapper: Wrapper): void {
  const isAsync = (value: Value): boolean => isMiddleware(value) && styles.of(value) === 'async';
  const waits = [
    ...facts.functions.flatMap(({ body }) => body?.waits ?? []),
    ...facts.toPromiseCalls.map(({ wait }) => wait),
  ];
  for (const { site } of waits.map(({ operand }) => operand)) {
    if (!site?.syntax?.lends || !site.callees.some(isAsync)) continue;
    const { script, node } = wrapper.callAt(site)!;
    if (isMember(node.callee)) wrapper.wrap(script, node.callee.object, 'convert.back');
  }
}

/** Takes `convert()` away from the middleware of a package that has become async. */
export function dropConverts(facts: Facts, styles: Styles, wrapper: Wrapper): void {
  const isAsync = (value: Value): boolean =>
    value.isTracer ||
    (isMiddleware(value) && !(value instanceof Routes) && styles.of(value) === 'async');
  for (const { kind, call, inner } of facts.wrappers) {
    const { site, via, args } = call;
    const isPlain = kind === 'convert' && site.isWritten && !via && site.callees.length === 1;
    if (!isPlain || args.length !== 1 || inner.values.length === 0 || !inner.isAll(isAsync))
      continue;
    const { script, node } = wrapper.callAt(site)!;
    wrapper.unwrap(script, node);
  }
}

function isMiddleware(value: Value): boolean {
  if (!(value instanceof Exported)) return value instanceof Made || value instanceof Routes;
  const { name } = value.from;
  const { legacy } = entryFor(name);
  return legacy ? !legacy.canStay : name.startsWith('@koa/');
}
