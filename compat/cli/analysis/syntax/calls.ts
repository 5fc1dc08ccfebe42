import { isFunction, isLiteral, type Node, type TaggedTemplateExpression } from '@babel/types';
import { Call, propertyOf, siteAt, type Arguments, type CallSyntax } from '../flow/call';
import type { Cell } from '../flow/cell';
import { UNKNOWN } from '../flow/value';
import { Method } from '../models/described';
import { Table } from '../models/tests';
import { noteMethodCall } from './context-uses';
import { placeOf, textOf, type Env } from './env';
import { evaluate, evaluateObjectOf, lookupKey } from './expressions';
import { bare, callsMethod, isMember, isPath, keyOf, stringOf, type Invocation } from './nodes';
import { expectOperand } from './operands';
import { noteLoader, readRequire } from './requires';

/** Only a guess: the flow shows later whether it is the real one. */
const RUNNER_NAME = /^(co|_?toPromise\d*)$/;

const TESTS_FOR_GENERATOR = /^(isGenerator(Fn|Function)?|generatorFunction)$/;

export function readCall(node: Invocation, env: Env): Cell {
  const { file, frame, flow } = env;
  const required = readRequire(node, env);
  if (required) return required;

  const callee = bare(node.callee);
  const method = isMember(callee) && node.type !== 'NewExpression' ? callee : undefined;
  const site = siteAt(placeOf(node, env, method?.property), flow, {
    isWritten: node.type === 'CallExpression',
    method: method && keyOf(method),
    through: method && nameOf(bare(method.object)),
    syntax: syntaxOf(node, env),
    operand: file.operands.get(node),
    returnedBy: file.returned.get(node)?.fn,
  });
  if (site.operand) Object.assign(site.operand, { site, method: method && keyOf(method) });
  if (file.returned.get(node)?.isAll) site.returnedBy!.onlyReturns = site;

  let call: Call;
  if (callee.type === 'Super') {
    call = new Call(site, readArguments(node, env, frame.self), 'super');
    call.to(frame.parent?.constructor ?? flow.of(UNKNOWN));
  } else if (!method) {
    const target = evaluate(callee, env);
    const via = node.type === 'NewExpression' ? 'new' : undefined;
    call = new Call(site, readArguments(node, env), via).to(target);
  } else if (method.object.type === 'Super') {
    if (frame.owner) frame.owner.usesThis = true;
    const target = propertyOf(evaluateObjectOf(method, env), keyOf(method));
    call = new Call(site, readArguments(node, env, frame.self)).to(target);
  } else {
    const receiver = evaluateObjectOf(method, env);
    call = new Call(site, readArguments(node, env, receiver)).toMethod(lookupKey(method, env));
    noteMethodCall(node, method, call, env);
    if (site.operand) site.operand.receiver = receiver;
  }
  if (TESTS_FOR_GENERATOR.test(nameOf(callee) ?? '') && call.args.length === 1) {
    call.arg(0).escape({ how: 'has its kind looked at', place: site, needsGenerator: true });
    file.facts.generatorTests.push({ place: site, tested: call.arg(0) });
  }
  // The global `Promise` may be Bluebird, whose model is then out of reach.
  if (site.method === 'coroutine' && site.through === 'Promise' && !env.scope.find('Promise'))
    call
      .arg(0)
      .escape({ how: 'is handed to Promise.coroutine', place: site, needsGenerator: true });
  noteLoader(node, call, env);
  file.facts.calls.push(call);
  return site.result;
}

/** Only a tag that a package's entry describes is followed, such as Prisma's `$queryRaw`. */
export function readTagged(node: TaggedTemplateExpression, env: Env): Cell {
  const site = siteAt(placeOf(node, env), env.flow);
  const call = new Call(site, { args: [] });
  const exit = { how: 'is used in syntax that migrate does not follow', place: site };
  evaluate(node.tag, env).each((tag) => {
    tag.escape(exit);
    (tag instanceof Method || tag instanceof Table ? tag : UNKNOWN).call(call);
  });
  for (const piece of node.quasi.expressions) evaluate(piece, env).escape(exit);
  env.file.facts.calls.push(call);
  return site.result;
}

function nameOf(node: Node): string | undefined {
  return node.type === 'Identifier' ? node.name : isMember(node) ? keyOf(node) : undefined;
}

function readArguments(node: Invocation, env: Env, receiver?: Cell): Arguments {
  const cells = node.arguments.map((arg) =>
    evaluate(arg, env, isFunction(arg) ? labelOf(node, env) : undefined),
  );
  const spread = node.arguments.findIndex(({ type }) => type === 'SpreadElement');
  if (spread === -1) return { receiver, args: cells };
  return { receiver, args: cells.slice(0, spread), rest: env.flow.cell(...cells.slice(spread)) };
}

/** What to call a function that is written as an argument, such as `router.get('/users')`. */
function labelOf({ callee, arguments: args }: Invocation, env: Env): string {
  const name = isPath(callee) ? textOf(callee, env) : `.${keyOf(callee) ?? ''}`;
  const texts = args
    .filter((arg) => isLiteral(arg) || arg.type === 'BinaryExpression')
    .map((arg) => textOf(arg, env));
  return `${name.replace(/^(this|ctx)\./, '.')}(${texts.join(', ')})`;
}

function syntaxOf(node: Invocation, env: Env): CallSyntax | undefined {
  const { callee, arguments: args } = node;
  const [first, second] = args;
  const syntax: CallSyntax = {};
  if (!first) return undefined;

  const strings = [first, second].map(stringOf);
  if (strings.some((text) => text !== undefined)) syntax.strings = strings;

  const name = callee.type === 'Identifier' ? callee.name : isMember(callee) && keyOf(callee);
  if (name && RUNNER_NAME.test(name) && args.length <= 2 && (!second || isPath(second))) {
    syntax.operand = expectOperand(first, env);
    syntax.isAwaited =
      node.type === 'CallExpression' && env.file.ancestors.at(-2)?.type === 'AwaitExpression';
  }
  if (callsMethod(node, 'call') && isPath(first)) {
    if (args.length === 1) syntax.lends = 'context';
    else if (args.length === 2 && paramIndex(second!, env) !== undefined) syntax.lends = 'next';
  }
  const givesDone = /^(done|cb|callback)$/.test(nameOf(args.at(-1)!) ?? '');
  if (givesDone && paramIndex(args.at(-1)!, env) === 0) syntax.endsWithParamOf = env.frame.fn;
  if (first.type === 'ObjectExpression') {
    const option = first.properties.find((property) => keyOf(property) === 'compat');
    if (option) syntax.compat = literalOf('value' in option ? option.value : option);
  }
  return Object.keys(syntax).length > 0 ? syntax : undefined;
}

/** Which of the current function's parameters `node` is. */
export function paramIndex(node: Node, { scope, frame }: Env): number | undefined {
  const binding = node.type === 'Identifier' && scope.find(node.name);
  const index = binding ? frame.params.indexOf(binding) : -1;
  return index === -1 ? undefined : index;
}

function literalOf(node: Node): unknown {
  if (node.type === 'NumericLiteral') return node.value;
  if (node.type !== 'ObjectExpression') return null;
  const entries = node.properties.map((property) => [
    keyOf(property),
    property.type === 'ObjectProperty' ? literalOf(property.value) : null,
  ]);
  return Object.fromEntries(entries);
}
