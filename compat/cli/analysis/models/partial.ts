import type { Facts } from '../facts';
import { Call, siteAt } from '../flow/call';
import { Fn } from '../flow/functions';
import { List } from '../flow/objects';
import type { Value } from '../flow/value';
import { Api, native } from './library';

/** How many of the later arguments are told apart. */
const PARAMS = 6;

/**
 * lodash's `partial(fn, …)`, or `bind(fn, receiver, …)`. Unlike the built-in `bind`, each gives a
 * plain function, whatever the kind of `fn`.
 */
export function partial(facts: Facts, isBound: boolean, otherwise: Value): Value {
  const { flow } = facts;
  return native((call) => {
    if (call.rest || call.args.length === 0) return otherwise.call(call);
    const given = call.args.slice(isBound ? 2 : 1);
    const made = new Fn(flow, call.site);
    made.usesThis = !isBound;
    made.rest = new List(flow);
    made.params = Array.from({ length: PARAMS }, () => ({
      name: '',
      cell: flow.cell(),
      isStable: false,
    }));
    const later = made.params.map(({ cell }) => cell);
    const site = (made.onlyReturns = siteAt(call.site, flow, { returnedBy: made }));
    const receiver = isBound ? call.arg(1) : made.self;
    const inner = new Call(site, { receiver, args: [...given, ...later], rest: made.rest.items });
    site.result.each(made.returns);
    facts.calls.push(inner.to(call.arg(0)));
    facts.functions.push(made);

    // lodash itself is the placeholder, with which the arguments land elsewhere.
    for (const arg of given) {
      arg.each((value) => {
        if (!(value instanceof Api && value.members.partial)) return;
        otherwise.call(new Call(siteAt(call.site, flow), { args: [...call.args, ...later] }));
      });
    }
    return made;
  });
}
