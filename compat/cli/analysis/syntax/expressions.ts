import {
  isExpression,
  type AssignmentExpression,
  type Node,
  type TSAsExpression,
} from '@babel/types';
import { itemsOf, propertyOf } from '../flow/call';
import { appended, type Cell } from '../flow/cell';
import { settle } from '../flow/pending';
import { List } from '../flow/objects';
import { Name, NOTHING, PRIMITIVE, SHARED, STATUS, UNKNOWN, type Key } from '../flow/value';
import { GLOBALS } from '../models/builtins';
import { noteOrigin, noteType } from './context-uses';
import { readCall, readTagged } from './calls';
import { readClass, readObject } from './classes';
import { fault, placeOf, type Env } from './env';
import { noteCallResult, readFunction } from './functions';
import { bare, childrenOf, isMember, keyOf, stringOf, type Member } from './nodes';
import { assign, assignMember } from './patterns';
import { withRoutePath } from './route-paths';
import { execute } from './statements';
import { readConcatenation, readModuleMember, readModuleVariable, readString } from './texts';
import { holdToType } from './types';
import { noteChange } from './writes';
import { readYield } from './yields';

/** Members of `this` that give a Koa context away. */
const CONTEXT_MEMBERS =
  /^(body|status|throw|redirect|request|response|req|res|params|query|cookies|origin)$/;

/** Reads an expression, and gives the cell of its values. An anonymous function takes `name`. */
export function evaluate(node: Node, env: Env, name?: string): Cell {
  const { ancestors, operands } = env.file;
  ancestors.push(node);
  const cell = valueOf(node, env, name);
  ancestors.pop();
  const operand = operands.get(node);
  if (operand) cell.each(operand.cell);
  return cell;
}

function valueOf(node: Node, env: Env, name?: string): Cell {
  const { flow } = env;
  switch (node.type) {
    case 'Identifier':
      return readVariable(node, node.name, env);
    case 'ThisExpression':
      if (env.frame.owner) env.frame.owner.usesThis = true;
      return env.frame.self;
    case 'StringLiteral':
      if (mayBeKey(node.value, env)) return flow.of(new Name(node.value));
      return withRoutePath(readString(node, env), node, env);
    case 'NumericLiteral':
      return flow.of(node.value >= 400 && node.value < 600 ? STATUS : PRIMITIVE);
    case 'BooleanLiteral':
    case 'BigIntLiteral':
      return flow.of(PRIMITIVE);
    case 'NullLiteral':
      return flow.of(NOTHING);
    case 'MemberExpression':
    case 'OptionalMemberExpression':
      return readMember(node, env);
    case 'CallExpression':
    case 'OptionalCallExpression':
    case 'NewExpression':
      return readCall(node, env);
    case 'TaggedTemplateExpression':
      return readTagged(node, env);
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return flow.of(readFunction(node, env, { name }));
    case 'ClassExpression':
      return flow.of(readClass(node, env));
    case 'ObjectExpression':
      return flow.of(readObject(node, env, name));
    case 'ArrayExpression': {
      const list = new List(flow);
      for (const element of node.elements) if (element) evaluate(element, env).each(list.items);
      return flow.of(list);
    }
    case 'SpreadElement':
      return itemsOf(evaluate(node.argument, env), placeOf(node, env));
    case 'AssignmentExpression':
      return readAssignment(node, env);
    case 'ConditionalExpression':
      evaluate(node.test, env);
      return flow.cell(evaluate(node.consequent, env, name), evaluate(node.alternate, env, name));
    case 'LogicalExpression':
      return flow.cell(evaluate(node.left, env, name), evaluate(node.right, env, name));
    case 'SequenceExpression':
      return node.expressions.map((expression) => evaluate(expression, env)).at(-1)!;
    case 'YieldExpression':
      return readYield(node, env);
    case 'AwaitExpression': {
      const result = flow.cell();
      settle(evaluate(node.argument, env), result);
      return result;
    }
    case 'UpdateExpression':
      assign(node.argument, flow.of(PRIMITIVE), env);
      return flow.of(PRIMITIVE);
    case 'BinaryExpression':
    case 'UnaryExpression':
    case 'TemplateLiteral':
      return readOperation(node, env);
    case 'MetaProperty':
    case 'PrivateName':
    case 'TemplateElement':
      return flow.of(UNKNOWN);
    default: {
      if (bare(node) === node) return readOther(node, env);
      const value = evaluate((node as TSAsExpression).expression, env, name);
      holdToType(value, (node as TSAsExpression).typeAnnotation, env);
      return value;
    }
  }
}

function readVariable(node: Node, name: string, env: Env): Cell {
  const { flow, file, frame } = env;
  if (name === 'await') fault('It uses await as a name', node, env);
  const binding = env.scope.find(name);
  if (binding) {
    if (!isOnlyTested(node, env)) binding.references++;
    binding.isCaptured ||= frame !== file.topLevel;
    return binding.cell;
  }
  if (name === 'eval') fault('It calls eval', node, env);
  if (name === 'module') return flow.of(file.modules.at(file.path).object);
  if (name === 'exports') return file.exportsVariable;
  if (name === 'arguments' && frame.owner) {
    return flow.of((frame.owner.allArguments ??= new List(flow)));
  }
  const given = readModuleVariable(node, name, env);
  if (given) return flow.of(given);
  if (Object.hasOwn(GLOBALS, name)) return flow.of(GLOBALS[name]!);
  return propertyOf(flow.of(SHARED), name);
}

/** `if (next)`, `!next` and `next && …` are the same for a generator object and a function. */
function isOnlyTested(node: Node, env: Env, depth = 2): boolean {
  const parent = env.file.ancestors.at(-depth);
  if (parent?.type === 'UnaryExpression') return parent.operator === '!';
  if (parent?.type === 'LogicalExpression')
    return (
      (parent.operator === '&&' && parent.left === node) || isOnlyTested(parent, env, depth + 1)
    );
  const isChoice = parent?.type === 'IfStatement' || parent?.type === 'ConditionalExpression';
  return isChoice && parent.test === node;
}

function readMember(node: Member, env: Env): Cell {
  const given = readModuleMember(node, env);
  if (given) return env.flow.of(given);
  const key = keyOf(node);
  const object = evaluateObjectOf(node, env);
  if (key === 'origin') noteOrigin(node, object, env);
  return propertyOf(object, lookupKey(node, env));
}

/** The key of a member, or the cell of the variable that holds it. */
export function lookupKey(node: Member, { scope }: Env): Key | Cell {
  const { computed, property } = node;
  return computed && property.type === 'Identifier' ? scope.find(property.name)?.cell : keyOf(node);
}

/** Following every string would cost more than it tells. */
function mayBeKey(text: string, { file }: Env): boolean {
  const parent = file.ancestors.at(-2)?.type ?? '';
  return /^(Array|Conditional|Assignment|Variable)/.test(parent) && /^[a-z_]\w*$/.test(text);
}

/** Reads the `object` and the `key` of `object[key]`, and gives the object. */
export function evaluateObjectOf(node: Member, env: Env): Cell {
  const { owner, parent } = env.frame;
  const object =
    node.object.type === 'Super'
      ? (parent?.members ?? env.flow.of(UNKNOWN))
      : evaluate(node.object, env);
  if (node.computed) evaluate(node.property, env);
  if (owner?.body && node.object.type === 'ThisExpression') {
    const { body } = owner;
    const key = keyOf(node) ?? '';
    body.treatsThisAsContext ||= CONTEXT_MEMBERS.test(key);
    if (!body.membersOfThis.includes(key)) body.membersOfThis = appended(body.membersOfThis, key);
  }
  return object;
}

function readAssignment(node: AssignmentExpression, env: Env): Cell {
  const { left, operator, right } = node;
  const name = left.type === 'Identifier' ? left.name : isMember(left) ? keyOf(left) : undefined;
  const given = evaluate(right, env, name);
  const isLogical = ['||=', '&&=', '??='].includes(operator);
  const value = operator === '=' || isLogical ? given : env.flow.of(PRIMITIVE);
  const result = isLogical ? env.flow.cell(value, evaluate(left, env)) : value;
  if (left.type === 'Identifier') noteCallResult(left.name, right, env);
  if (!isMember(left)) assign(left, value, env);
  else {
    const object = assignMember(left, value, env);
    if (name === 'type' && operator === '=') noteType(left, right, object, env);
  }
  return result;
}

function readOperation(node: Node, env: Env): Cell {
  const children = childrenOf(node).map((child) => evaluate(child, env));
  if (node.type === 'UnaryExpression' && node.operator === 'delete' && isMember(node.argument))
    noteChange(node.argument.object, env);
  if (node.type === 'BinaryExpression' && node.operator === 'instanceof') {
    const how = 'has its kind looked at';
    if (/Generator/.test(env.file.text.slice(node.right.start!, node.end!))) {
      children[0]!.escape({ how, place: placeOf(node, env), needsGenerator: true });
      env.file.facts.generatorTests.push({ place: placeOf(node, env), tested: children[0]! });
    }
  }
  if (
    node.type === 'BinaryExpression' &&
    /Generator/.test(stringOf(node.left) ?? stringOf(node.right) ?? '')
  ) {
    // As in `fn.constructor.name === 'GeneratorFunction'`, where what is tested is two steps away.
    env.file.facts.generatorTests.push({ place: placeOf(node, env), tested: env.flow.of(UNKNOWN) });
  }
  return withRoutePath(readConcatenation(node, children, env), node, env);
}

/** JSX, tagged templates, decorators and whatever else hands values to code that is not here. */
function readOther(node: Node, env: Env): Cell {
  const exit = { how: 'is used in syntax that migrate does not follow', place: placeOf(node, env) };
  if (node.type === 'JSXIdentifier' && node.name === 'this') fault('It has this in JSX', node, env);
  for (const child of childrenOf(node)) {
    if (isExpression(child) || child.type.startsWith('JSX')) evaluate(child, env).escape(exit);
    else execute(child, env);
  }
  return env.flow.of(UNKNOWN);
}
