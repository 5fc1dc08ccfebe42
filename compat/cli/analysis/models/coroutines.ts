import type { Facts } from '../facts';
import type { Call } from '../flow/call';
import type { Fn } from '../flow/functions';
import { Generated } from '../flow/pending';
import { NOTHING, UNKNOWN, type Value } from '../flow/value';
import type { Runner } from '../flow/wait';
import { wrapperOf } from './co';
import { Api, native } from './library';

// Unlike co 4, these take nothing but a generator function, so the two have to change together.

/** The members of Bluebird that run generators. */
export function bluebirdCoroutines(facts: Facts): Record<string, Value> {
  const handlers = facts.flow.byName('addYieldHandler');
  const addYieldHandler = native((call) => {
    handlers.add(UNKNOWN);
    return UNKNOWN.call(call);
  });
  const coroutine = new Api({
    call: (call) => runner({ kind: 'Bluebird.coroutine', call, handlers }, facts),
    members: { addYieldHandler },
  });
  return { coroutine };
}

/** The members of Q that run generators. */
export function qCoroutines(facts: Facts): Record<string, Value> {
  return {
    async: native((call) => runner({ kind: 'Q.async', call }, facts)),
    spawn: native((call) => {
      runner({ kind: 'Q.spawn', call }, facts);
      return NOTHING;
    }),
  };
}

/** co before version 4, which gives a function that takes a callback. */
export function co3(facts: Facts): Value {
  return native((call) => {
    const made = runner({ kind: 'co 3', call }, facts);
    const exit = { how: 'goes through a callback of co', place: call.site };
    for (const cell of [made.returns, made.rest!.items, ...made.params.map(({ cell }) => cell)])
      cell.escape(exit);
    made.isAsync = false;
    return made;
  });
}

function runner(known: Pick<Runner, 'kind' | 'handlers'> & { call: Call }, facts: Facts): Fn {
  const { kind, call } = known;
  const inner = call.arg(0);
  const [made, wait] = wrapperOf(call, facts);
  wait.runner = { ...known, inner, made };
  facts.runners.push(wait.runner);
  inner.each((value) => {
    if (!(value instanceof Generated)) return;
    const how = `has its generator object handed to ${kind}`;
    value.fn.escape({ how, place: call.site, needsGenerator: true });
  });
  return made;
}
