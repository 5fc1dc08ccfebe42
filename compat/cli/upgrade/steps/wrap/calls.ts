import type { Node } from '@babel/types';
import type { Facts } from '../../../analysis/facts';
import type { Value } from '../../../analysis/flow/value';
import type { Wait } from '../../../analysis/flow/wait';
import { Exported } from '../../../analysis/models/exported';
import { Made, Routes } from '../../../analysis/models/routers';
import { isMember } from '../../../analysis/syntax/nodes';
import { entryFor } from '../../../packages';
import type { Styles } from './styles';
import type { Wrapper } from './wrapper';

// The app's own code is a container too, where it calls middleware or hands it to co.

/** Wraps async middleware of packages that the code still runs as a generator. */
export function adaptCalls(facts: Facts, styles: Styles, wrapper: Wrapper): void {
  const isAsync = (value: Value): boolean => isMiddleware(value) && styles.of(value) === 'async';
  const isMade = (value: Value): boolean => !(value instanceof Exported) && isAsync(value);
  const waits = [
    ...facts.functions.flatMap(({ body }) => body?.waits ?? []),
    ...facts.toPromiseCalls.map(({ wait }) => wait),
  ];
  for (const wait of waits) {
    const { site, cell } = wait.operand;
    if (site?.syntax?.lends && site.callees.some(isAsync)) {
      const { script, node } = wrapper.callAt(site)!;
      if (isMember(node.callee)) wrapper.wrap(script, node.callee.object, 'convert.back');
    } else if (wait.kind !== 'yield*' && cell.values.length > 0 && cell.isAll(isMade)) {
      const script = wrapper.scriptAt(wait.place);
      const operand = operandOf(script.nodeAt(wait.place), wait);
      if (operand) wrapper.wrap(script, operand, 'convert.back');
    }
  }
  for (const { kind, call, inner } of facts.wrappers) {
    const found = kind !== 'convert' && inner.values.some(isMade) && wrapper.callAt(call.site);
    const argument = found && found.node.arguments[call.via === 'call' ? 1 : 0];
    if (argument) wrapper.wrap(found.script, argument, 'convert.back');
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

function operandOf(node: Node | undefined, { kind }: Wait): Node | null | undefined {
  if (node?.type === 'YieldExpression') return node.argument;
  return kind === 'toPromise' && node?.type === 'CallExpression' ? node.arguments[0] : undefined;
}
