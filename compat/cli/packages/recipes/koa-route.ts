import { isFunction, type Node } from '@babel/types';
import type { Call } from '../../analysis/flow/call';
import { functionOf, type Fn } from '../../analysis/flow/functions';
import { usesOf } from '../../analysis/flow/uses';
import { CONTEXT_NAME, NEXT_NAME } from '../../analysis/models/context';
import { titleOf } from '../../analysis/models/containers';
import { isPath, keyOf, type Invocation } from '../../analysis/syntax/nodes';
import { isBefore } from '../../project/packages';
import { spanOf } from '../../rewrite/editor';
import type { Script } from '../../rewrite/script';
import { styleOf } from '../../rewrite/style';
import type { Work } from '../recipe';
import { containerRecipe, isOld, isOwn } from './containers';
import { DOUBLE_SLASH, inSyntax6, isPlain, paramsOf, pathsAt, writePath } from './paths';
import type { Path, Written } from './paths';
import { swap } from './swap';

interface Route {
  call: Call;
  script: Script;
  node: Invocation;
  paths: Written[] | undefined;
}

export const recipe = containerRecipe((work) => {
  const lost = work.facts().wiring.lost.find(({ from }) => isOld(work, from));
  if (lost) {
    const text = `koa-route ${lost.exit.how}, so its routes cannot all be found. Import it where it is used, and upgrade again.`;
    work.refuse(text, lost.exit.place);
  }
  const routes = routesOf(work);
  const obstacle = routes.find((route) => !suits4(route));
  if (work.from.major === 1 || isBefore(work.from, 2, 1)) refuseOldSyntax(work, routes);
  if (work.from.major === 1 || isBefore(work.from, 2, 3))
    work.differs('A HEAD request is now answered by the route for GET.');

  swap(work, 'koa-route', obstacle ? '^3.2.0' : '^4.0.1');
  if (obstacle) {
    const text = 'koa-route goes to 3, not 4, which may read this path or its options differently.';
    work.differs(text, obstacle.call.site);
  } else rewritePaths(work, routes);
  const renamed = new Set<Fn>();
  for (const route of routes) keepArguments(work, route, renamed);
});

function routesOf(work: Work): Route[] {
  const title = titleOf(work.from);
  const routes = new Map<Node, Route>();
  for (const { call, host } of work.facts().wiring.registrations) {
    if (host.title !== title || !isOwn(work, call.site)) continue;
    const script = work.script(call.site.path);
    const node = script.nodeAt(call.site) as Invocation;
    const [path] = call.via ? [] : node.arguments;
    routes.set(node, { call, script, node, paths: path && pathsAt(script, path) });
  }
  return [...routes.values()];
}

function suits4({ node, paths }: Route): boolean {
  const canSay = ({ path, node: literal }: Written): boolean => {
    if (typeof path !== 'string') return true;
    const said = inSyntax6(path);
    if (node.arguments.length > 2) return isPlain(path);
    return said === path || (said !== undefined && literal !== undefined);
  };
  return paths?.every(canSay) ?? false;
}

function rewritePaths(work: Work, routes: Route[]): void {
  for (const { script, paths } of routes) {
    for (const { path, node } of paths!) {
      const said = node && inSyntax6(path as string)!;
      if (said && said !== path) writePath(script, node, said);
    }
  }
  const root = routes.find(({ paths }) => paths!.some(({ path }) => path === '/'));
  if (root) work.differs(DOUBLE_SLASH, root.call.site);
}

/** Up to 2.0, the text of a path was a regular expression. */
function refuseOldSyntax(work: Work, routes: Route[]): void {
  for (const { call, paths } of routes) {
    if (!paths) work.differs('This path may not use regular expressions any more.', call.site);
    const odd = paths?.find(({ path }) => !isReadAlike(path));
    if (!odd) continue;
    const text = `Only this old koa-route reads the path ${odd.path} as it does. Write it as a regular expression, and upgrade again.`;
    work.refuse(text, call.site);
  }
}

export function isReadAlike(path: Path): boolean {
  const segment = String.raw`\/(?:[\w.~@%,=&;-]+|:\w+(?:\([^()*]+\))?\??)`;
  return typeof path !== 'string' || RegExp(`^(?:${segment})*(?:\\/|\\/?\\*)?$`).test(path);
}

/**
 * The rewrite gives each handler the context as its first parameter. One that is also called in
 * another way has to keep its own, so the route gets a handler that calls it.
 */
function keepArguments(work: Work, route: Route, renamed: Set<Fn>): void {
  const { call, script, node, paths } = route;
  const count = paths?.length === 1 ? capturesIn(paths[0]!.path) : undefined;
  const handlers = call.arg(1).values.flatMap((value) => functionOf(value) ?? []);
  const handler = node.arguments[1];
  if (count !== undefined) {
    for (const fn of handlers.filter((each) => each.isGenerator && !renamed.has(each))) {
      if (nameNext(work, fn, count)) renamed.add(fn);
    }
  }
  if (handlers.length === 0 && count !== 0 && work.facts().functions.some(mayTakeCaptures)) {
    const text = `The handler of this route cannot be found, and koa-route now passes it the context first. Import it by its name, and upgrade again.`;
    work.refuse(text, call.site);
  }
  const shared = handlers.find((fn) => !fn.isGenerator || hasOtherCallers(fn));
  if (!shared || !handler || call.via) return;
  if (!isPath(handler) && !isFunction(handler) && keyOf(calleeOf(handler)) !== 'bind') {
    const text = `The handler of this route is also called in another way, and koa-route now passes it the context first. Keep it in a variable, and upgrade again.`;
    work.refuse(text, call.site);
  }

  const isOpen = Boolean(shared.rest ?? shared.allArguments);
  const length = Math.max(...handlers.map(({ params }) => params.length));
  const names = Array.from({ length: isOpen ? (count ?? length) + 1 : length }, (_, index) => {
    const name = index === count ? 'next' : shared.params[index]?.name;
    const isTaken =
      !name || (isPath(handler) && script.editor.original(handler).split('.')[0] === name);
    return isTaken ? `capture${index + 1}` : name;
  });
  const [open, close] = isFunction(handler) ? '()' : ['', ''];
  const end = `${close}.call(${['this', ...names].join(', ')})${styleOf(script.editor).semicolon} }`;
  if (/\bthis\b/.test(isFunction(handler) ? '' : script.editor.original(handler))) {
    // Its `this` is not the context, so it is read outside.
    const body = `function* (${names.join(', ')}) { yield* handler${end}`;
    return script.editor.wrap(spanOf(handler), `((handler) => ${body})(`, ')');
  }
  script.editor.wrap(spanOf(handler), `function* (${names.join(', ')}) { yield* ${open}`, end);
}

function calleeOf(node: Node): Node {
  return node.type === 'CallExpression' ? node.callee : node;
}

function capturesIn(path: Path): number {
  return typeof path === 'string'
    ? paramsOf(path).length
    : RegExp(`${path.source}|`).exec('')!.length - 1;
}

/** Whether it could be a handler that has got to its route out of sight. */
function mayTakeCaptures({ params: [first], usesThis, isAsync, isGenerator, uses }: Fn): boolean {
  const isCapture = first && !NEXT_NAME.test(first.name) && !CONTEXT_NAME.test(first.name);
  const isUnseen = uses.length === 0 || uses.some(({ kind }) => kind === 'escape');
  return Boolean(isCapture) && (isGenerator || isAsync) && (usesThis || isGenerator) && isUnseen;
}

function hasOtherCallers(fn: Fn): boolean {
  return (
    fn.uses.some(({ kind }) => kind === 'call' || kind === 'yield') ||
    usesOf(fn, 'handler').some(({ registration }) => registration.form !== 'captures')
  );
}

/** The rewrite knows the parameter after the captures by its name. Says whether it was renamed. */
function nameNext(work: Work, { place, params }: Fn, index: number): boolean {
  if (!params[index] || params.some(({ name }) => NEXT_NAME.test(name))) return false;
  const script = work.script(place.path);
  const node = script.nodeAt(place);
  const param = isFunction(node) && node.params[index];
  if (!param || param.type !== 'Identifier') return false;
  const reads = script.tree.readsOf(param);
  if (!reads.some((read) => script.tree.parentOf(read)!.type === 'YieldExpression')) return false;
  const name = script.freeName('next');
  for (const { start } of [param, ...reads])
    script.editor.replace({ start: start!, end: start! + param.name.length }, name);
  return true;
}
