import type { Function as FunctionNode, Identifier, Node } from '@babel/types';
import type { Form } from '../analysis/flow/uses';
import { NEXT_NAME } from '../analysis/models/context';
import { contextAlias, freeContextName, variablesIn } from './context-name';
import { spanOf, type Editor } from './editor';
import type { Position } from './expressions';
import { removeItem, removeStatement } from './removal';
import { needsType } from './types';

/** How a handler gets the context. */
export interface ContextParam {
  name: string;
  /** The parameter that holds it already. */
  existing?: Node;
  /** The statement that the parameter makes needless. */
  alias?: Node;
}

export function contextParamFor(fn: FunctionNode, form: Form, keepsThis: boolean): ContextParam {
  const first = form === 'param' ? 1 : 0;
  const index = !fn.generator ? first : form === 'captures' ? -1 : first + 1;
  const existing = runtimeParams(fn)[index] as Identifier | undefined;
  if (existing) return { name: existing.name, existing };
  const alias = keepsThis ? undefined : contextAlias(fn);
  return alias ? { name: alias.name, alias: alias.statement } : { name: freeContextName(fn) };
}

/** Gives a handler the parameters of async middleware. */
export function rewriteParams(
  position: Position<FunctionNode>,
  { form, keepsThis, needsNext }: { form: Form; keepsThis?: boolean; needsNext?: boolean },
  { name, existing, alias }: ContextParam,
  editor: Editor,
): void {
  const { node: fn } = position;
  if (existing && !fn.generator) return;
  const params = runtimeParams(fn);
  const thisParam = keepsThis ? undefined : (fn.params as Node[]).find(isThisParam);
  const next = form === 'captures' ? params.find(isNext) : params[form === 'param' ? 1 : 0];
  const type = thisParam && typeOf(thisParam);
  const text = existing
    ? editor.original(existing)
    : name + (type ? editor.original(type) : needsType(position, editor) ? ': any' : '');

  if (next) retypeNext(next, editor);
  if (alias) removeStatement(alias, editor);
  if (existing) removeItem(existing, fn.params, editor);
  if (thisParam && params.length > 0) removeItem(thisParam, fn.params, editor);

  const follower = params[form === 'param' ? 1 : 0];
  let all =
    form === 'param' && params.length === 0
      ? `${freeName('value', fn)}${needsType(position, editor) ? ': string' : ''}, ${text}`
      : text;
  const last = fn.params.at(-1);
  if (needsNext && !follower)
    all += `, ${freeName('next', fn)}${editor.isTyped ? ': unknown' : ''}`;
  if (follower) editor.prefix(follower.start!, `${text}, `);
  else if (!last) editor.suffix(openingParen(fn, editor) + 1, all);
  else if (last === thisParam) editor.replace(spanOf(last), all);
  else editor.suffix(last.end!, `, ${all}`);
}

export function retypeNext(next: Node, editor: Editor): void {
  const type = typeOf(next);
  if (type && !/:\s*any$/.test(editor.original(type)))
    editor.replace(spanOf(type), ': () => Promise<unknown>');
}

export function addNext(fn: FunctionNode, editor: Editor): void {
  const last = fn.params.at(-1)!;
  editor.suffix(last.end!, `, ${freeName('next', fn)}${typeOf(last) ? ': unknown' : ''}`);
}

/** Turns `function*` or `*method` into its async form. */
export function rewriteHead(fn: FunctionNode, asArrow: boolean, editor: Editor): void {
  const decorators = 'decorators' in fn ? fn.decorators : undefined;
  const star = editor.find('*', decorators?.at(-1)?.end ?? fn.start!);
  const { text } = editor;
  let [start, end] = [star, star + 1];
  rewriteReturnType(fn, editor);

  if ('key' in fn && !asArrow) {
    while (/\s/.test(text[end]!)) end++;
    return editor.replace({ start, end }, /\w/.test(text[star - 1]!) ? ' async ' : 'async ');
  }
  if (asArrow) {
    const paren = openingParen(fn, editor);
    const headEnd = fn.returnType?.end ?? editor.find(')', fn.params.at(-1)?.end ?? paren) + 1;
    editor.drop({ start: fn.start!, end: paren });
    editor.prefix(fn.start!, 'async ');
    return editor.suffix(headEnd, headEnd === fn.body.start ? ' => ' : ' =>');
  }
  while (/[ \t]/.test(text[start - 1]!)) start--;
  while (/[ \t]/.test(text[end]!)) end++;
  const needsSpace = !/[\r\n]/.test(text[end]!) && (end - start > 1 || text[end] !== '(');
  editor.replace({ start, end }, needsSpace ? ' ' : '');
  editor.prefix(fn.start!, 'async ');
}

/** `Generator<Yielded, Result>` becomes `Promise<Result>`. Other types do not tell the result. */
function rewriteReturnType({ returnType }: FunctionNode, editor: Editor): void {
  if (!returnType || returnType.type === 'Noop') return;
  const type = returnType.typeAnnotation;
  const result = 'typeParameters' in type ? type.typeParameters?.params[1] : undefined;
  editor.replace(spanOf(type), `Promise<${result ? editor.original(result) : 'any'}>`);
}

function openingParen(fn: FunctionNode, editor: Editor): number {
  const before = fn.typeParameters ?? ('key' in fn ? fn.key : 'id' in fn ? fn.id : undefined);
  return editor.find('(', before?.end ?? fn.start!);
}

export function runtimeParams({ params }: FunctionNode): Node[] {
  return (params as Node[]).filter((param) => !isThisParam(param));
}

function isThisParam(param: Node): boolean {
  return param.type === 'Identifier' && param.name === 'this';
}

function isNext(param: Node): boolean {
  return param.type === 'Identifier' && NEXT_NAME.test(param.name);
}

function typeOf(param: Node): Node | null | undefined {
  return (param as Identifier).typeAnnotation;
}

function freeName(wanted: string, fn: FunctionNode): string {
  const taken = new Set(variablesIn(fn).map(({ name }) => name));
  let name = wanted;
  while (taken.has(name)) name = `_${name}`;
  return name;
}
