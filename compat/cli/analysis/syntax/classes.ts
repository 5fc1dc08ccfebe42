import type { Class, Node, ObjectExpression } from '@babel/types';
import { Call, propertyOf, siteAt } from '../flow/call';
import type { Cell } from '../flow/cell';
import { Fn } from '../flow/functions';
import { List, Literal, Obj } from '../flow/objects';
import { SHARED } from '../flow/value';
import { frameOf, inBlock, placeOf, type Env, type Frame } from './env';
import { evaluate } from './expressions';
import { readFunction } from './functions';
import { keyOf } from './nodes';
import { execute } from './statements';
import { holdToInterfaces, holdToType } from './types';

type Method = Extract<Node, { type: 'ObjectMethod' | 'ClassMethod' | 'ClassPrivateMethod' }>;

/** Sequelize puts these on a model, and only the app calls them. */
const MODEL_METHODS = /^(class|instance)Methods$/;

export function readObject(node: ObjectExpression, env: Env, name = ''): Obj {
  const object = new Literal(env.flow);
  for (const property of node.properties) {
    if (property.type === 'SpreadElement') {
      object.mixIn(evaluate(property.argument, env));
      continue;
    }
    const key = keyOf(property);
    if (property.computed) evaluate(property.key, env);
    const value =
      property.type === 'ObjectMethod'
        ? readMethod(property, object, env)
        : evaluate(property.value, env, key);
    if (MODEL_METHODS.test(name)) SHARED.set(key, value, placeOf(property, env));
    else object.set(key, value);
  }
  return object;
}

export function readClass(node: Class, outer: Env): Fn {
  const { flow } = outer;
  const env = inBlock(outer);
  const constructor = new Fn(flow, placeOf(node, env));
  const prototype = new Obj(flow);
  constructor.name = node.id?.name ?? '';
  constructor.usesThis = true;
  if (node.id) env.scope.declare(node.id.name).cell.add(constructor);

  const base = node.superClass ? evaluate(node.superClass, env) : undefined;
  const inherited = base && propertyOf(base, 'prototype');
  if (base) constructor.inherit(base);
  if (inherited) prototype.inherit(inherited);
  constructor.definePrototype(prototype);

  let hasConstructor = false;
  for (const member of node.body.body) {
    const isStatic = member.type === 'StaticBlock' || ('static' in member && member.static);
    const parent = base && { constructor: base, members: isStatic ? base : inherited! };
    if (member.type === 'ClassMethod' && member.kind === 'constructor') {
      hasConstructor = true;
      readFunction(member, env, { fn: constructor, parent });
    } else {
      const value = readMember(member, isStatic ? constructor : prototype, parent, env);
      if (value) holdToInterfaces(node, value, env);
    }
  }
  if (base && !hasConstructor) passArgumentsUp(constructor, base, env);
  decorate(node, flow.of(constructor), env);
  return constructor;
}

function readMember(
  member: Node,
  holder: Obj,
  parent: Frame['parent'],
  env: Env,
): Cell | undefined {
  const self = env.flow.of(holder.instance ?? holder);
  const inside = { ...env, frame: frameOf(self, { parent }) };
  if (member.type === 'StaticBlock') return void execute(member, inside);
  if ('computed' in member && member.computed && 'key' in member) evaluate(member.key, env);

  let value: Cell | undefined;
  if (member.type === 'ClassMethod' || member.type === 'ClassPrivateMethod') {
    value = readMethod(member, holder, env, parent);
  } else if (/Property$/.test(member.type) && 'value' in member && member.value) {
    value = evaluate(member.value as Node, inside, keyOf(member));
  }
  if (!value) return undefined;
  if ('typeAnnotation' in member) holdToType(value, member.typeAnnotation, env);
  holder.declare(keyOf(member), value);
  decorate(member, value, env);
  return value;
}

/** Gives the value of the property that the method or accessor makes. */
function readMethod(node: Method, holder: Obj, env: Env, parent?: Frame['parent']): Cell {
  const { flow } = env;
  const key = keyOf(node);
  const fn = readFunction(node, env, { name: key, parent });
  const self = holder.instance ?? holder;
  fn.heldBy(self);
  if (node.kind !== 'get' && node.kind !== 'set') return flow.of(fn);

  const stored = flow.cell();
  const args = node.kind === 'set' ? [propertyOf(flow.cell(flow.of(self)), key)] : [];
  const site = siteAt(fn.place, flow);
  fn.call(new Call(site, { receiver: flow.of(self), args }));
  if (node.kind === 'get') site.result.each(stored);
  return stored;
}

function passArgumentsUp(constructor: Fn, base: Cell, { flow, file }: Env): void {
  constructor.rest = new List(flow);
  const given = { receiver: constructor.self, args: [], rest: constructor.rest.items };
  new Call(siteAt(constructor.place, flow), given, 'super').to(base);
  file.facts.functions.push(constructor);
}

function decorate(node: Node, value: Cell, env: Env): void {
  for (const { expression } of ('decorators' in node && node.decorators) || []) {
    evaluate(expression, env);
    value.escape({ how: 'is handed to a decorator', place: placeOf(expression, env) });
  }
}
