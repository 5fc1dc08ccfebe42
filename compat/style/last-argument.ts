import type { Callable } from '../types';

/** A rest parameter. */
const REST = /^[^{]*\.\.\.\s*([\w$]+)/;
const ASSIGNMENT = /([\w$]+)(?:\[[^\]]*\])?\s*=(?![=>])(?=([^;=]*))/g;

/** Whether it picks the last of its arguments, as a generator does that also serves koa-route. */
export function takesLastArgument(fn: Callable): boolean {
  const text = Function.prototype.toString.call(fn);
  const lists = ['arguments', ...(REST.exec(text)?.slice(1) ?? [])];
  for (const [, name, value] of text.matchAll(ASSIGNMENT)) {
    if (new RegExp(anyOf(lists)).test(value!)) lists.push(name!);
  }
  const list = anyOf(lists);
  const onList = String.raw`${list}[\s)\]]*\.(length\s*-\s*1\b|pop\b|(at|slice)\(-1\))`;
  const givenList = String.raw`(pop\.call|\blast)\([^)]*${list}|${list},\s*-1\)`;
  return new RegExp(`${onList}|${givenList}`).test(text);
}

function anyOf(names: string[]): string {
  return String.raw`(?<![\w$])(${names.join('|').replaceAll('$', '\\$')})(?![\w$])`;
}
