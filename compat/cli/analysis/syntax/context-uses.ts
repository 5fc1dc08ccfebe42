import type { Node } from '@babel/types';
import type { BehaviourId } from '../../../behaviours';
import type { BehaviourUse } from '../facts';
import type { Call } from '../flow/call';
import type { Cell } from '../flow/cell';
import { CONTEXT_NAME } from '../models/context';
import { placeOf, textOf, type Env } from './env';
import { evaluate } from './expressions';
import { isMember, isPath, keyOf, nameOf, stringOf, type Invocation, type Member } from './nodes';
import { readsOf } from './operands';

/** A use of a behaviour: the node to rewrite, and whether Koa 3 can say just the same. */
type Match = [id: BehaviourId, node: Node, hasExactForm: boolean, status?: BehaviourUse['status']];

export function noteOrigin(node: Node, receiver: Cell, env: Env): void {
  const isExact = node.type === 'MemberExpression' && isPath(node.object);
  note(['origin', node, isExact], node, receiver, env);
}

export function noteType(target: Member, value: Node, receiver: Cell, env: Env): void {
  if (!/^\.?js$/.test(stringOf(value) ?? '')) return;
  note(['mimeTypes', value, value.type === 'StringLiteral'], target, receiver, env);
}

export function noteMethodCall(node: Invocation, method: Member, call: Call, env: Env): void {
  const match = matchCall(node, method, call, env);
  if (!match) return;
  const assert = assertOf(method);
  if (assert) note(match, assert, evaluate(assert.object, env), env, method);
  else note(match, method, call.receiver, env);
}

/** The `ctx.assert` of `ctx.assert.equal`. */
function assertOf({ object }: Member): Member | undefined {
  return isMember(object) && keyOf(object) === 'assert' && isPath(object) ? object : undefined;
}

/** The arguments that describe the error, if the call is of `throw`, `assert` or one of its kin. */
export function errorArguments({ callee, arguments: args }: Invocation): Node[] {
  const key = keyOf(callee) ?? '';
  if (key === 'throw' || key === 'assert') return args.slice(key === 'throw' ? 0 : 1);
  if (!isMember(callee) || !assertOf(callee)) return [];
  return args.slice(key === 'fail' ? 0 : key === 'ok' ? 1 : 2);
}

/** The one of those, after the first, that may be the status. */
export function lateStatus([, ...later]: Node[]): Node | undefined {
  return later.find(isNumber) ?? later.find(isStatus) ?? later[0];
}

function matchCall(node: Invocation, method: Member, call: Call, env: Env): Match | undefined {
  const [first, second] = node.arguments;
  const isPlain = node.type === 'CallExpression' && !method.computed;
  switch (keyOf(method)) {
    case 'redirect':
      return stringOf(first) === 'back' ? ['redirectBack', node, isPlain] : undefined;
    case 'get':
      if (!isMember(method.object) || keyOf(method.object) !== 'response') return undefined;
      return onlyTested(node, env) ? undefined : ['missingHeader', node, isPlain];
    case 'set':
      if (second?.type !== 'Identifier' || second.name !== 'undefined') return undefined;
      return ['headerValues', second, true];
  }
  return matchStatus(node, call);
}

function matchStatus(node: Invocation, { args }: Call): Match | undefined {
  const described = errorArguments(node);
  const status = lateStatus(described);
  const cell = status && args[(node.arguments as Node[]).indexOf(status)];
  if (!cell || isStatus(described[0]!)) return undefined;
  const isPlain = node.type === 'CallExpression';
  if (isNumber(status)) return ['throwArguments', node, isPlain];

  // Once it is moved, the status is evaluated before the arguments that it came after.
  const pieces = described
    .slice(0, described.indexOf(status))
    .flatMap((arg) => (arg.type === 'NewExpression' && isError(arg.callee) ? arg.arguments : arg));
  const canSwap = isPlain && [...pieces, status].every((piece) => readsOf(piece));
  return ['throwArguments', node, canSwap, { cell, isNamedSo: isStatus(status) }];
}

function isError(callee: Node): boolean {
  return callee.type === 'Identifier' && callee.name.endsWith('Error');
}

function isNumber(node: Node): boolean {
  return node.type === 'NumericLiteral';
}

/** A number, or what goes by the name of one. */
function isStatus(node: Node): boolean {
  if (node.type === 'LogicalExpression') return isStatus(node.left) || isStatus(node.right);
  if (node.type === 'ConditionalExpression') return isStatus(node.consequent);
  const name = nameOf(node) ?? '';
  // Such as `HttpStatus.NOT_FOUND`.
  if (isMember(node) && /^[A-Z_]+$/.test(name) && /status/i.test(nameOf(node.object) ?? ''))
    return true;
  return isNumber(node) || /^(http)?(status|code|status_?code)$/i.test(name);
}

/** Whether `''` and `undefined` come to the same in this place. */
function onlyTested(node: Node, env: Env): boolean {
  const { file } = env;
  const parent = file.ancestors.at(-2);
  // Neither has the methods of an array, such as `forEach`.
  const callee = parent && 'callee' in parent ? parent.callee : undefined;
  if (callee && isMember(callee) && callee.object === node && isOnlyOfArrays(keyOf(callee)))
    return true;
  if (parent?.type === 'CallExpression') return /^(assert|expect)\b/.test(textOf(parent, env));
  if (parent?.type === 'UnaryExpression') return parent.operator === '!';
  if (parent?.type === 'LogicalExpression') {
    const isFallback = parent.operator !== '??' || stringOf(parent.right) === '';
    return parent.left === node ? isFallback : 'test' in (file.ancestors.at(-3) ?? {});
  }
  if (parent?.type === 'BinaryExpression' && /^[!=]==?$/.test(parent.operator)) {
    return Boolean(stringOf(parent.left) || stringOf(parent.right));
  }
  return Boolean(parent && 'test' in parent && parent.test === node);
}

function isOnlyOfArrays(key = ''): boolean {
  return key in Array.prototype && !(key in String.prototype);
}

function note(
  [id, node, hasExactForm, status]: Match,
  member: Node,
  receiver: Cell,
  env: Env,
  method = member,
): void {
  let root = isMember(member) ? member.object : member;
  if (isMember(root) && /^(request|response)$/.test(keyOf(root) ?? '')) root = root.object;
  const hint =
    root.type === 'ThisExpression'
      ? (env.frame.owner ?? false)
      : root.type === 'Identifier' && CONTEXT_NAME.test(root.name) && root.name.includes('ctx');

  // Without the receiver, it is the same before and after `this` becomes `ctx`.
  const detail = 'arguments' in node ? node.arguments[0] : node === member ? undefined : node;
  const name = method === member ? keyOf(member) : `${keyOf(member)}.${keyOf(method)}`;
  const subject = `.${name}${detail ? `(${textOf(detail, env)})` : ''}`;
  const place = placeOf(node, env, isMember(member) ? member.property : member);
  env.file.facts.behaviours.push({ id, place, subject, receiver, hint, hasExactForm, status });
}
