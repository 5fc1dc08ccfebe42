import { traverseFast, type Class, type Node } from '@babel/types';
import type { Cell } from '../flow/cell';
import { functionOf } from '../flow/functions';
import { Literal } from '../flow/objects';
import type { Value } from '../flow/value';
import { placeOf, textOf, type Env } from './env';
import { keyOf } from './nodes';

// A declared type can ask for a generator, whatever the code that runs would take.

const TAKES_ANYTHING = /^:?\s*(any|unknown|Function|object)$/;
const ITERATES = /\b(Generator|Iterable|Iterator|IterableIterator|IteratorObject)\b/;

/** Notes that `value` is given a declared type. */
export function holdToType(value: Cell, type: Node | null | undefined, env: Env): void {
  if (!type || !env.file.isTyped || TAKES_ANYTHING.test(textOf(type, env))) return;
  const fault = { reason: 'Its declared type may ask for a generator', place: placeOf(type, env) };
  const hold = (held: Value): void => {
    const body = functionOf(held)?.body;
    if (body) body.fault ??= fault;
  };
  value.each((held) => (held instanceof Literal ? held.contents().each(hold) : hold(held)));
}

/** Notes the members that interfaces, type literals and abstract classes declare as generators. */
export function readTypes(program: Node, env: Env): void {
  const { types } = env.file.facts;
  traverseFast(program, (node) => {
    if (/^TS(Interface|TypeAlias)Declaration$/.test(node.type) && 'id' in node && node.id) {
      const name = textOf(node.id, env);
      types.declared.add(name);
      if (node.type === 'TSTypeAliasDeclaration' && ITERATES.test(textOf(node, env))) {
        types.iterating.add(name);
      }
    }
    const isMember = /^TS(MethodSignature|PropertySignature|DeclareMethod)$/.test(node.type);
    const name = isMember ? keyOf(node) : undefined;
    if (name) types.members.push({ name, text: textOf(node, env), place: placeOf(node, env) });
  });
}

/** Notes the interfaces that a class's generator methods have to fit. */
export function holdToInterfaces(node: Class, method: Cell, env: Env): void {
  if (!env.file.isTyped || !node.implements?.length) return;
  const names = node.implements.map((each) => /^[\w$.]+/.exec(textOf(each, env))![0]);
  method.each((value) => {
    const body = functionOf(value)?.body;
    if (body) body.implemented = names;
  });
}
