import type { Node } from '@babel/types';
import { assignProperty, itemsOf, propertyOf } from '../flow/call';
import type { Cell } from '../flow/cell';
import { List } from '../flow/objects';
import { SHARED } from '../flow/value';
import { noteOrigin } from './context-uses';
import { fault, placeOf, textOf, type Env } from './env';
import { evaluate, evaluateObjectOf } from './expressions';
import { bare, isMember, keyOf, type Member } from './nodes';
import { holdToType } from './types';
import { noteChange, noteWrite } from './writes';

/** Lets `value` flow into a variable, a member or a pattern. */
export function assign(target: Node, value: Cell, env: Env): void {
  const node = bare(target);
  if ('typeAnnotation' in node) holdToType(value, node.typeAnnotation, env);
  if (isMember(node)) return void assignMember(node, value, env);
  switch (node.type) {
    case 'Identifier':
      return assignVariable(node, node.name, value, env);
    case 'AssignmentPattern':
      return assign(node.left, env.flow.cell(value, evaluate(node.right, env)), env);
    case 'TSParameterProperty':
      return assign(node.parameter, value, env);
    case 'RestElement':
      return assign(node.argument, value, env);
    case 'ArrayPattern': {
      const items = itemsOf(value, placeOf(node, env));
      for (const element of node.elements) {
        const isRest = element?.type === 'RestElement';
        if (element) assign(element, isRest ? env.flow.of(new List(env.flow, items)) : items, env);
      }
      return;
    }
    case 'ObjectPattern':
      for (const property of node.properties) {
        if (property.type === 'RestElement') {
          assign(property, value, env);
          continue;
        }
        if (property.computed) evaluate(property.key, env);
        if (keyOf(property) === 'origin') noteOrigin(property, value, env);
        assign(property.value, propertyOf(value, keyOf(property)), env);
      }
  }
}

/** Gives the object that is assigned to. */
export function assignMember(node: Member, value: Cell, env: Env): Cell {
  const key = keyOf(node);
  const object = evaluateObjectOf(node, env);
  const isExports = key === 'exports' && textOf(node.object, env) === 'module';
  if (isExports && runsOnce(env)) env.file.replacesExports = true;
  if (key) noteWrite(key, env);
  if (!key || /^(length|\d+)$/.test(key)) noteChange(node.object, env);
  if (key === 'body' && env.frame.fn?.body) env.frame.fn.body.setsBody = true;
  assignProperty(object, key, value, placeOf(node, env));
  return object;
}

/** Whether the code is a statement of the file itself, under no function, condition or loop. */
function runsOnce({ file }: Env): boolean {
  return file.ancestors.every(({ type }) =>
    /^(ExpressionStatement|VariableDeclaration|AssignmentExpression)$/.test(type),
  );
}

function assignVariable(node: Node, name: string, value: Cell, env: Env): void {
  if (name === 'await') fault('It uses await as a name', node, env);
  if (name === 'Promise') env.file.facts.shadowPromise.add(env.file.path);
  const binding = env.scope.find(name);
  // A function's own variable is out of every other function's reach.
  if (!env.scope.isLocal(name)) noteWrite(name, env);
  if (binding) {
    // After `app = http.createServer(app.callback())`, the lines above still meant the Koa app.
    if (binding.assignments++ > 0 && !binding.isCaptured && runsOnce(env)) {
      binding.first ??= binding.cell;
      binding.cell = env.flow.cell(binding.cell);
      value.each(binding.cell);
    } else value.each(binding.first ?? binding.cell);
  } else if (name !== 'exports') SHARED.set(name, value, placeOf(node, env));
  else value.each(env.file.exportsVariable);
}
