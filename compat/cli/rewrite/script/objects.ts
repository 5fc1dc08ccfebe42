import { parseExpression } from '@babel/parser';
import type { Node, ObjectExpression, ObjectMethod, ObjectProperty } from '@babel/types';
import { bare, isMember, keyOf, stringOf, type Invocation } from '../../analysis/syntax/nodes';
import type { Script } from '.';

export type Property = ObjectProperty | ObjectMethod;

/** The object literal that an expression stands for, if it shows each name and has no other use. */
export function ownLiteral(script: Script, given: Node): ObjectExpression | undefined {
  const { tree } = script;
  const node = bare(given);
  if (node.type === 'Identifier') {
    const holder = tree.parentOf(tree.declarationOf(node) ?? node);
    if (holder?.type !== 'VariableDeclarator' || holder.id.type !== 'Identifier') return undefined;
    const isExported = tree.parentOf(tree.parentOf(holder)!)?.type === 'ExportNamedDeclaration';
    const isOwn = !isExported && tree.isConstant(node) && tree.readsOf(node).length === 1;
    return isOwn && holder.init && holder.init !== node
      ? ownLiteral(script, holder.init)
      : undefined;
  }
  if (node.type !== 'ObjectExpression') return undefined;
  const isPlain = (part: Node): boolean =>
    keyOf(part) !== undefined && (part.type !== 'ObjectMethod' || part.kind === 'method');
  return node.properties.every(isPlain) ? node : undefined;
}

/** Whether it only looks something up, as `config.get('uploads').limits` does. */
export function isRepeatable(node: Node): boolean {
  if (isMember(node)) return keyOf(node) !== undefined && isRepeatable(node.object);
  if (node.type !== 'CallExpression') return /^(Identifier|ThisExpression)$/.test(node.type);
  const { callee, arguments: args } = node;
  const name = callee.type === 'Identifier' ? callee.name : keyOf(callee);
  const isLookUp = (name === 'get' || name === 'require') && stringOf(args[0]) !== undefined;
  return isLookUp && args.length === 1 && isRepeatable(callee);
}

/** An expression, in parentheses if an operator beside it would take it apart. */
export function operand(code: string): string {
  try {
    const { type, extra } = parseExpression(code, { errorRecovery: true });
    const isTight = /Literal$|^(Identifier|(Optional)?(Member|Call)|This|Array|Object)/.test(type);
    return isTight || extra?.parenthesized ? code : `(${code})`;
  } catch {
    return `(${code})`;
  }
}

/** A property's value as an expression. */
export function valueCode({ editor }: Script, property: Property): string {
  if (property.type === 'ObjectProperty') return editor.current(property.value);
  const { async, generator, key } = property;
  const rest = editor.current({ ...property, start: editor.find('(', key.end!) });
  return `${async ? 'async ' : ''}function${generator ? '*' : ''} ${rest}`;
}

/** `change` gives a property's new name and value, `null` if it goes, or nothing if it stays. */
export function editProperties(
  script: Script,
  literal: Node,
  added: string[],
  change: (name: string) => { name: string; code: string } | null | undefined,
): void {
  const { editor } = script;
  const properties = (literal as ObjectExpression).properties as Property[];
  const kept = properties.filter((property) => change(keyOf(property)!) !== null);
  const last = kept.at(-1);
  if (!last) {
    const code = added.length > 0 ? `{ ${added.join(', ')} }` : '{}';
    if (added.length + properties.length > 0) script.replace(literal, code);
    return;
  }

  for (const [index, property] of properties.entries()) {
    const changed = change(keyOf(property)!);
    if (changed === null && property.start! < last.start!)
      editor.drop({ start: property.start!, end: properties[index + 1]!.start! });
    if (!changed) continue;
    const isShorthand = property.type === 'ObjectProperty' && property.shorthand;
    const isRenamed = changed.name !== keyOf(property);
    if (changed.code === valueCode(script, property) && !isShorthand && !property.computed) {
      if (isRenamed) script.replace(property.key, changed.name);
    } else {
      const key = isRenamed || property.computed ? changed.name : editor.original(property.key);
      script.replace(property, `${key}: ${changed.code}`);
    }
  }
  editor.remove({ start: last.end!, end: properties.at(-1)!.end! });

  const indent = /[\r\n]([ \t]*)$/.exec(editor.text.slice(literal.start!, last.start!))?.[1];
  const gap = indent === undefined ? ' ' : editor.lineEnd + indent;
  const rest = /^(,?)[ \t]*\/\/.*/.exec(editor.text.slice(last.end!));
  if (!rest || indent === undefined || added.length === 0) {
    return editor.suffix(last.end!, added.map((entry) => `,${gap}${entry}`).join(''));
  }
  // A comment at the end of the line stays with its property.
  if (!rest[1]) editor.suffix(last.end!, ',');
  editor.suffix(last.end! + rest[0].length, gap + added.join(`,${gap}`) + rest[1]!);
}

/** Gives a call an argument beyond its last, with `undefined` for any between. */
export function addArgument(script: Script, call: Invocation, index: number, code: string): void {
  const { editor } = script;
  const { length } = call.arguments;
  const list = [...Array<string>(index - length).fill('undefined'), code].join(', ');
  const last = call.arguments.at(-1);
  // `new Store` has no parentheses.
  if (!last && call.end === call.callee.end) return editor.suffix(call.end!, `(${list})`);
  if (!last) return editor.suffix(call.end! - 1, list);
  let end = last.end!;
  for (let at = editor.tokenAt(end); at < call.end! - 1; at = editor.tokenAt(at + 1)) {
    if (editor.text[at] === ')') end = at + 1;
  }
  editor.suffix(end, `, ${list}`);
}
