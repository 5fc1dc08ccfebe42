import { isFunction } from '@babel/types';
import { functionOf, type Fn } from '../../../analysis/flow/functions';
import { Primitive, type Value } from '../../../analysis/flow/value';
import { Exported } from '../../../analysis/models/exported';
import { Made } from '../../../analysis/models/containers';
import { Routes } from '../../../analysis/models/routers';
import { isInside, isMember } from '../../../analysis/syntax/nodes';
import { flatValues } from '../../../analysis/wiring';
import { KNOWN } from '../..';
import type { Work } from '../../recipe';
import { layersOf, mayHaveParams, overlap, precedes, type Layer } from './layers';
import type { Usage } from './usage';

/** Something that koa-router did unasked, and that its successor does not. */
export type Habit =
  | 'sortRoutes'
  | 'nestFirst'
  | 'trimPrefix'
  | 'runOneRoute'
  | 'shareParams'
  | 'answerOptions'
  | 'refuseOtherMethods';

/** Those on which the app's answers may rest, in the order in which they are to be added. */
export function habitsOf(usage: Usage): Set<Habit> {
  const { work, routers, sites, runsOneRoute } = usage;
  const stacks = routers.map((router) => layersOf(usage, router));
  const { unseen } = usage;
  const anyPair = (test: (a: Layer, b: Layer, all: Layer[]) => boolean): boolean =>
    unseen !== undefined ||
    stacks.some((all) => all.some((a) => all.some((b) => overlap(a, b) && test(a, b, all))));
  const hasSlash = (path: unknown): boolean => path === undefined || String(path).endsWith('/');
  const nesting = sites.filter(({ children }) => children.length > 0);
  const trims = !runsOneRoute && !usage.isBefore541;
  const changesParams = Boolean(usage.find(/\.params(\.\w+|\[.*?\])\s*=(?!=)/));

  const sortRoutes = !runsOneRoute && anyPair((a, b, all) => isHoisted(a, b) || jumps(a, b, all));
  const habits: Record<Habit, boolean> = {
    sortRoutes,
    nestFirst:
      (sortRoutes && nesting.some(({ handlers }) => handlers.length > 1)) ||
      (trims && nesting.some(({ paths }) => !paths || paths.some(({ path }) => hasSlash(path)))),
    trimPrefix: trims && routers.some(({ prefix }) => hasSlash(prefix)),
    runOneRoute:
      runsOneRoute &&
      anyPair(
        (a, b) => isHoisted(a, b) || (!a.isMiddleware && !b.isMiddleware && mayGoOn(work, a)),
      ),
    shareParams: anyPair(
      (a, b) =>
        (a.isMiddleware || !runsOneRoute) &&
        (!b.isMiddleware || b.site.paths?.length !== 0) &&
        (a.path && a.path === b.path ? changesParams : mayReadParams(work, a, mayHaveParams(b))),
    ),
    answerOptions:
      Boolean(usage.find(/\.allowedMethods\(/)) ||
      (work.from.major === 4 &&
        routers.some(({ app, node }) => app && node.type !== 'NewExpression')),
    refuseOtherMethods: work.from.major === 3,
  };
  return new Set((Object.keys(habits) as Habit[]).filter((habit) => habits[habit]));
}

/** The middleware of a router ran before its routes, wherever it was added. */
function isHoisted(a: Layer, b: Layer): boolean {
  return isOwnMiddleware(a) && !isOwnMiddleware(b) && (a.entry === b.entry || !precedes(a, b));
}

/** A route without parameters went before the first layer that has some, and as many segments. */
function jumps(route: Layer, other: Layer, all: Layer[]): boolean {
  const isFixed = typeof route.path !== 'string' || !mayHaveParams(route);
  if (route.isMiddleware || route.entry !== route.site || !isFixed) return false;
  if (precedes(route, other)) return false;
  return all.some(
    (layer) =>
      layer !== route &&
      mayHaveParams(layer) &&
      mayBeAsDeep(route, layer) &&
      !precedes(route, layer) &&
      (isOwnMiddleware(layer) || !isOwnMiddleware(other)),
  );
}

function mayBeAsDeep(...layers: Layer[]): boolean {
  const [a, b] = layers.map(({ path }) => path && String(path).split('/').length);
  return !a || !b || a === b;
}

export function isOwnMiddleware({ isMiddleware, entry, site }: Layer): boolean {
  return isMiddleware && entry === site;
}

function handlersOf({ site }: Layer): Value[] | undefined {
  const { call, node, handlers } = site;
  const cells = call?.argsFrom(node.arguments.length - handlers.length);
  return cells?.flatMap(flatValues).filter((value) => !(value instanceof Primitive));
}

/** Whether its last handler may run what follows. */
function mayGoOn(work: Work, layer: Layer): boolean {
  const last = layer.site.call?.args.at(-1);
  return !last?.isAll((value) => {
    const fn = functionOf(value);
    const isAlone = fn && !fn.rest && !fn.allArguments && !fn.isWrapper;
    return Boolean(
      isAlone && fn.params.length <= (fn.isGenerator ? 0 : 1) && !/\bnext\b/.test(textOf(work, fn)),
    );
  });
}

/** Whether its handlers may see what the router says of another layer. */
function mayReadParams(work: Work, layer: Layer, areThereAny: boolean): boolean {
  const mayRead = (value: Value): boolean => {
    const fn = functionOf(value);
    if (fn && /_matchedRoute/.test(textOf(work, fn))) return true;
    if (!areThereAny || value instanceof Routes) return false;
    if (fn)
      return fn.isWrapper || /param|captures/i.test(textOf(work, fn)) || lendsContext(work, fn);
    if (value instanceof Made) return value.from.name !== work.from.name;
    return !(value instanceof Exported && KNOWN.has(value.name) && value.name !== 'koa-validate');
  };
  return handlersOf(layer)?.some(mayRead) ?? areThereAny;
}

function textOf(work: Work, { place }: Fn): string {
  return work.read(place.path)!.slice(place.start, place.end);
}

/** Whether it hands the context on, or calls a method that the app may have given it. */
function lendsContext(work: Work, { place, isGenerator }: Fn): boolean {
  const script = work.script(place.path);
  const { tree } = script;
  const node = script.nodeAt(place);
  if (!isFunction(node)) return true;
  const [first] = isGenerator ? [] : node.params;
  if (first && first.type !== 'Identifier') return true;
  const selves = tree.nodes.filter(
    (each) => each.type === 'ThisExpression' && isInside(each, place),
  );
  return [...selves, ...(first ? tree.readsOf(first) : [])].some((use) => {
    const parent = tree.parentOf(use)!;
    if (!isMember(parent)) return true;
    const isKoas =
      /\.(throw|assert|redirect|[gs]et|append|remove|vary|is|accepts\w*|render|isAuthenticated)$/;
    return Boolean(script.callOf(parent)) && !isKoas.test(script.editor.original(parent));
  });
}
