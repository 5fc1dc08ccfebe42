import type { Facts } from '../facts';
import { Call, siteAt, type Arguments } from '../flow/call';
import type { Cell } from '../flow/cell';
import { Fn, functionOf } from '../flow/functions';
import { Generated, settle } from '../flow/pending';
import { List } from '../flow/objects';
import { PromiseTracer } from '../flow/tracers';
import { NOTHING, UNKNOWN, type Place, type Value } from '../flow/value';
import { drive, plainOperand, start, type Operand, type Wait } from '../flow/wait';
import { Api, native } from './library';

/** How many of a wrapped function's arguments are told apart. */
const WRAPPED_PARAMS = 6;

/** co 4. It takes an async function or a promise wherever it takes a generator. */
export function co(facts: Facts): Value {
  const api = new Api({
    call(call) {
      const inner = call.arg(0);
      const promise = Object.assign(asyncFunction(call), { tracer: new PromiseTracer() });
      const given = { receiver: call.receiver, args: call.args.slice(1), rest: call.rest };
      const operand = call.via ? undefined : call.site.syntax?.operand;
      facts.wrappers.push({ kind: 'co', call, inner, made: promise });
      runByCo(operand ?? plainOperand(inner), call.site, promise.returns, call.receiver);
      callByCo(inner, given, call.site, promise.returns);
      return promise.pending;
    },
    members: { wrap: native((call) => wrap(call, facts)) },
  });
  api.members.co = api;
  return api;
}

function wrap(call: Call, facts: Facts): Value {
  const [made] = wrapperOf(call, facts);
  facts.wrappers.push({ kind: 'co.wrap', call, inner: call.arg(0), made });
  return made;
}

/** The function that runs the generator function which this call is given, and where it does. */
export function wrapperOf(call: Call, facts: Facts): [Fn, Wait] {
  const { flow } = facts;
  const made = asyncFunction(call);
  made.usesThis = made.isWrapper = true;
  made.tracer = new PromiseTracer();
  made.rest = new List(flow);
  made.params = Array.from({ length: WRAPPED_PARAMS }, () => {
    return { name: '', cell: flow.cell(), isStable: false };
  });
  const args = made.params.map(({ cell }) => cell);
  const wait = callByCo(
    call.arg(0),
    { receiver: made.self, args, rest: made.rest.items },
    call.site,
    made.returns,
  );
  facts.functions.push(made);
  return [made, wait];
}

function callByCo(functions: Cell, given: Arguments, place: Place, result: Cell): Wait {
  const site = siteAt(place, result.flow, { isByCo: true });
  site.operand = plainOperand(site.result);
  new Call(site, given).to(functions);
  return runByCo(site.operand, place, result, given.receiver!);
}

/** Unlike a `yield`, co itself runs nothing but a generator object. */
function runByCo(operand: Operand, place: Place, result: Cell, driver: Cell): Wait {
  const { flow } = result;
  const wait: Wait = { kind: 'co', place, operand, result, driver, readsDriver: flow.cell() };
  const others = flow.cell();
  operand.wait = wait;
  operand.cell.each((value) => {
    if (value instanceof Generated) start(value.fn, wait, true);
    else if (!functionOf(value)) others.add(value);
  });
  settle(others, result);
  return wait;
}

export function toPromise(facts: Facts): Value {
  const { flow } = facts;
  return native((call) => {
    const promise = asyncFunction(call);
    const syntax = call.via ? undefined : call.site.syntax;
    const wait: Wait = {
      kind: 'toPromise',
      place: call.site,
      operand: syntax?.operand ?? plainOperand(call.arg(0)),
      isAwaited: syntax?.isAwaited,
      result: promise.returns,
      driver: call.args[1] ?? flow.of(call.rest ? UNKNOWN : NOTHING),
      readsDriver: flow.cell(),
    };
    facts.toPromiseCalls.push({ wait, call });
    drive(wait);
    return promise.pending;
  });
}

/** Stands for the promise that a library makes at this call. */
function asyncFunction(call: Call): Fn {
  const fn = new Fn(call.flow, call.site);
  fn.isAsync = true;
  return fn;
}
