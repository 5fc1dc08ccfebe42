import type { Function as FunctionNode, Node } from '@babel/types';
import { assignProperty } from '../flow/call';
import { appended, NONE, type Cell } from '../flow/cell';
import { Fn } from '../flow/functions';
import { List } from '../flow/objects';
import { NOTHING, UNKNOWN } from '../flow/value';
import type { Body, Fault } from '../flow/wait';
import { isRecord } from '../models/described';
import { frameOf, placeOf, textOf, type Env, type Frame } from './env';
import { evaluate } from './expressions';
import { expectLeadingYields, leadingYield } from './held';
import { bare, outcomesOf } from './nodes';
import { depthInto, readsOf, readsOfCall } from './operands';
import { alwaysLeaves, secondRun } from './paths';
import { assign } from './patterns';
import { namesIn, type Binding } from './scope';
import { executeAll } from './statements';
import { holdToType } from './types';

interface Options {
  name?: string;
  parent?: Frame['parent'];
  /** The class, when the function is its constructor. */
  fn?: Fn;
}

export function readFunction(node: FunctionNode, outer: Env, options: Options = {}): Fn {
  const { flow, file } = outer;
  const id = 'id' in node ? node.id : undefined;
  const fn = options.fn ?? new Fn(flow, placeOf(node, outer, 'key' in node ? node.key : node));
  fn.name = id?.name ?? options.name ?? fn.name;
  fn.isArrow = node.type === 'ArrowFunctionExpression';
  fn.isAsync = Boolean(node.async && !node.generator);
  if (node.generator) fn.body = emptyBody(fn, options, file.hasOwnRunner || Boolean(node.async));
  fn.text = textOf(node.body, outer);
  file.facts.functions.push(fn);

  let { scope } = outer;
  if (id && node.type === 'FunctionExpression')
    (scope = scope.inner()).declare(id.name).cell.add(fn);
  const { owner, self, parent } = fn.isArrow
    ? outer.frame
    : { ...options, owner: fn, self: fn.self };
  const frame = frameOf(self, { fn, owner, parent, returnType: node.returnType, body: node.body });
  const env = { flow, file, frame, scope: scope.inner() };

  readParams(node, fn, env);
  frame.writes.clear();
  readBody(node.body, fn, env);
  fn.params.forEach((param, index) => {
    const binding = frame.params[index];
    param.isStable = binding?.assignments === 1 && !binding.isShadowed;
  });
  if (fn.body) {
    if (frame.writes.size > 0) fn.body.writes = [...frame.writes];
    fn.body.nextFaults = fn.params.map((_param, index) =>
      faultAsNext(frame.params[index], frame.yieldsOf[index] ?? [], node, env),
    );
  }
  return fn;
}

function emptyBody({ flow, name }: Fn, options: Options, isIterator: boolean): Body {
  return {
    waits: NONE,
    waiters: NONE,
    driver: flow.cell(),
    readsDriver: flow.cell(),
    unsettled: flow.cell(),
    writes: NONE,
    setsBody: false,
    nextFaults: [],
    treatsThisAsContext: false,
    membersOfThis: NONE,
    isGivenToUse: Boolean(options.name?.includes('.use(')),
    isIterator: isIterator || name.startsWith('Symbol.'),
  };
}

function readParams({ params }: FunctionNode, fn: Fn, env: Env): void {
  const { flow, scope, frame } = env;
  for (const param of params) scope.declareAll(param);
  for (const param of params) {
    const name = param.type === 'Identifier' ? param.name : '';
    if (name === 'this') continue;
    if (param.type === 'RestElement') {
      assign(param, flow.of((fn.rest = new List(flow))), env);
      if (param.argument.type === 'Identifier') fn.restName = param.argument.name;
      continue;
    }
    const cell = flow.cell();
    if (name) frame.params[fn.params.length] = scope.find(name)!;
    fn.params = appended(fn.params, {
      name,
      shape: shapeOf(param),
      cell,
      isStable: false,
      isPattern: /^(Object|Array)Pattern$/.test(param.type),
    });
    assign(param, cell, env);
    if (param.type === 'TSParameterProperty') {
      assignProperty(fn.self, namesIn(param)[0], cell, fn.place);
    }
  }
}

function shapeOf(param: Node): string {
  if (param.type === 'AssignmentPattern') return `${shapeOf(param.left)} = 0`;
  return param.type === 'Identifier' ? param.name : '{}';
}

function readBody(body: Node, fn: Fn, env: Env): void {
  if (body.type !== 'BlockStatement') return readReturn(body, env, true);
  const statements = body.body;
  env.scope.declareLexical(statements);
  env.scope.hoist(body);
  if (env.frame.fn!.body) env.frame.pause = statements.map(leadingYield).find(Boolean);
  const [only] = statements;
  if (statements.length === 1 && only!.type === 'ReturnStatement') {
    if (fn.body) expectLeadingYields(statements, env);
    return readReturn(only!.argument, env, true);
  }
  executeAll(statements, env);
  if (!alwaysLeaves(body)) fn.returns.add(NOTHING);
}

export function readReturn(argument: Node | null | undefined, env: Env, isAll = false): void {
  const { fn, isInTry } = env.frame;
  if (!argument) return fn?.returns.add(NOTHING);
  if (fn && !fn.body && !fn.isAsync && !isInTry) {
    if (isAll && readsOf(argument)) fn.onlyReturns = true;
    if (isAll)
      fn.digs = depthInto(
        argument,
        fn.params.map(({ name }) => name),
      );
    for (const node of outcomesOf(argument)) {
      const isOnlyCall = isAll && node === bare(argument) && Boolean(readsOfCall(node));
      env.file.returned.set(node, { fn, isAll: isOnlyCall });
    }
  }
  if (argument.type === 'YieldExpression') env.file.passedOn.add(argument);
  const value = evaluate(argument, env);
  if (!fn) return;
  value.each(fn.returns);
  holdToType(value, env.frame.returnType, env);
  if (!fn.body) return;
  const isFresh = outcomesOf(argument).some((node) => isFromCall(node, env));
  noteUnsettled(value, isFresh, fn.body);
}

/** Apart from its caller, since a listener there would keep `env`, and with it the syntax tree. */
function noteUnsettled(value: Cell, isFresh: boolean, { unsettled }: Body): void {
  // What is not known is data, unless a call has just made it.
  value.each((each) => (isFresh || each !== UNKNOWN) && !isRecord(each) && unsettled.add(each));
}

export function noteCallResult(name: string, value: Node, env: Env): void {
  const binding = env.scope.find(name);
  if (binding && outcomesOf(value).some((node) => isFromCall(node, env)))
    binding.holdsCallResult = true;
}

/** Whether it is the result of a call, or a variable that was given one. */
function isFromCall(expression: Node, { scope }: Env): boolean {
  const node = bare(expression);
  if (node.type === 'Identifier') return Boolean(scope.find(node.name)?.holdsCallResult);
  return /^(Optional)?CallExpression$|^NewExpression$/.test(node.type);
}

function faultAsNext(
  binding: Binding | undefined,
  yields: Node[],
  node: FunctionNode,
  env: Env,
): Fault | undefined {
  if (!binding) return { reason: 'Its next is not a plain parameter' };
  if (binding.assignments > 1 || binding.references > yields.length) {
    return { reason: 'It does more with next than yield it' };
  }
  const again = yields.length > 0 && secondRun(node.body, yields);
  if (!again) return undefined;
  return {
    reason: 'It may yield next twice, which does nothing, whereas a second next() throws',
    place: placeOf(again, env),
    doubt: 'nextOnce',
  };
}
