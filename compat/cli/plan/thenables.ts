import { Obj } from '../analysis/flow/objects';
import { Generated, Settling } from '../analysis/flow/pending';
import { Opaque, type Value } from '../analysis/flow/value';
import type { Wait } from '../analysis/flow/wait';
import { Foreign } from '../analysis/models/library';
import type { Decisions } from './values';

/**
 * Unlike `yield`, `yield*` gives what a generator returns as it is. `await` would wait for a
 * promise there, and run a query that was still being built.
 */
export function keepsThenable({ operand, usage, tracer }: Wait, decisions: Decisions): boolean {
  if (usage === 'returned') return false; // It is judged where the caller takes it.
  const { cell, method } = operand;
  const callees = [
    ...cell.values.flatMap((value) => (value instanceof Generated ? value.fn : [])),
    ...(cell.values.some((value) => value instanceof Opaque) ? decisions.named(method) : []),
  ];
  const results = callees.flatMap(({ body }) => body!.unsettled.values);
  if (usage === 'yielded' || results.some(isThenable)) return true;
  if (usage === 'kept')
    return Boolean(tracer?.isUsed) && results.some((value) => value instanceof Opaque);
  return results.some((value) => value instanceof Foreign && !value.isForKoa);
}

function isThenable(value: Value): boolean {
  return (
    value.settlesTo !== undefined ||
    value instanceof Settling ||
    (value instanceof Obj && value.isThenable)
  );
}
