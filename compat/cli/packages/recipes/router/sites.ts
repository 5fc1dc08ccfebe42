import { isFunction, isLiteral, type Node } from '@babel/types';
import type { Call } from '../../../analysis/flow/call';
import { UNKNOWN, type Place } from '../../../analysis/flow/value';
import { CONTEXT_NAME } from '../../../analysis/models/context';
import { VERBS } from '../../../analysis/models/containers';
import { OLD_ROUTER } from '../../../analysis/models/old-routers';
import { Routes } from '../../../analysis/models/routers';
import { isMember, keyOf, type Invocation } from '../../../analysis/syntax/nodes';
import { flatValues, type Construction } from '../../../analysis/wiring';
import type { Script } from '../../../rewrite/script';
import type { Spot, Work } from '../../recipe';
import { isOwn } from '../containers';
import { pathsAt, type Written } from '../paths';

/** One place that makes a router. */
export interface Router {
  construction: Construction;
  script: Script;
  node: Invocation;
  spot: Spot;
  /** The app that koa-router 3 or 4 gives its methods to. */
  app?: Node;
  /** The names of its options. Nothing if they are computed. */
  options: string[] | undefined;
  /** Nothing if it is computed. */
  prefix: string | undefined;
}

/** A call that adds something to a router. */
export interface Site {
  script: Script;
  node: Invocation;
  spot: Spot;
  /** Nothing if it is computed. */
  method: string | undefined;
  /** Nothing if only the text shows the call. */
  call?: Call;
  /** Empty if it only looks like a call of a router, and so must not be edited. */
  routers: Router[];
  /** It is a call of the methods that koa-router 3 and 4 give an app. */
  isOnApp: boolean;
  /** Nothing if they are computed. Middleware for every path has none. */
  paths: Written[] | undefined;
  handlers: Node[];
  /** The routers that it nests. An item is missing for one that is not known. */
  children: (Router | undefined)[];
}

const OF_APP = new Set([...VERBS, 'param', 'redirect', 'register', 'url']);
const OF_ROUTER = new Set([...OF_APP, 'use', 'prefix']);
const ROUTES = /^(routes|middleware)$/;

export function findSites(work: Work, routers: Router[], files: string[]): Site[] {
  const { wiring } = work.facts();
  const sites = new Map<Node, Site>();
  const ofApps = routers.filter(({ app }) => app);

  function add(script: Script, node: Invocation, owners: Router[], known: Partial<Site>): void {
    const present = sites.get(node);
    if (present) return void (present.routers = [...new Set([...present.routers, ...owners])]);
    const method = isMember(node.callee) && !known.call?.via ? keyOf(node.callee) : undefined;
    const site = { script, node, spot: script.spotOf(node), method, isOnApp: false, ...known };
    const read = readArguments(site);
    const children = method === 'use' ? childrenOf(site, read.handlers, routers) : [];
    sites.set(node, { ...site, ...read, routers: owners, children });
    if (site.isOnApp) followChain(script, node);
  }
  function addCall(call: Call, owners: Router[], isOnApp: boolean): void {
    if (!isOwn(work, call.site)) return;
    const script = work.script(call.site.path);
    add(script, script.nodeAt(call.site) as Invocation, owners, { call, isOnApp });
  }
  function followChain(script: Script, node: Node): void {
    const member = script.tree.parentOf(node)!;
    const next = isMember(member) && OF_APP.has(keyOf(member)!) && script.callOf(member);
    if (next) add(script, next, ofApps, { isOnApp: true });
  }

  for (const router of routers) {
    for (const { method, call } of router.construction.calls)
      if (method === undefined || OF_ROUTER.has(method)) addCall(call, [router], false);
  }
  if (ofApps.length > 0) {
    for (const { call, router } of wiring.routes)
      if (!router && call.args.length + Number(Boolean(call.rest)) * 2 > 1)
        addCall(call, ofApps, true);
    const ofRouters = routers.flatMap(({ construction }) => construction.calls);
    for (const { call, form, host } of wiring.registrations) {
      const isOld = form === 'param' && host.title === OLD_ROUTER;
      if (isOld && !ofRouters.some((each) => each.call === call)) addCall(call, ofApps, true);
    }
  }

  // The flow loses sight of an app or a router that goes through an injector or a loader.
  const isLoose = routers.some(({ construction }) => construction.exits.length > 0);
  if (!isLoose && ofApps.length === 0) return [...sites.values()];
  const keyAt = ({ path, end }: Pick<Place, 'path' | 'end'>): string => `${end}:${path}`;
  const others = new Set(wiring.registrations.map(({ call }) => keyAt(call.site)));
  for (const path of files.filter((file) => /rout|app|['"]\//i.test(work.read(file) ?? ''))) {
    const script = work.script(path);
    if (script.importsOf('express').length > 0) continue;
    for (const node of script.tree.nodes) {
      if (node.type !== 'CallExpression' || others.has(keyAt({ path, end: node.end! }))) continue;
      if (ofApps.length > 0 && looksLikeAppRoute(script, node))
        add(script, node, ofApps, { isOnApp: true });
      else if (
        (isLoose || /\bapp\.router$/.test(receiverOf(script, node))) &&
        looksLikeRoute(script, node)
      )
        add(script, node, [], {});
    }
  }
  return [...sites.values()];
}

/** The `a.b` of `a.b()`, `a.b.call()` or `a.b.apply()`. */
export function methodOf({ callee }: Invocation): Node {
  const isLent = isMember(callee) && /^(call|apply)$/.test(keyOf(callee) ?? '');
  return isLent ? callee.object : callee;
}

/** The text of what a chain of calls starts from. */
function receiverOf(script: Script, node: Invocation): string {
  const method = methodOf(node);
  if (!isMember(method)) return '';
  const { object } = method;
  return object.type === 'CallExpression'
    ? receiverOf(script, object)
    : script.editor.original(object);
}

function looksLikeAppRoute(script: Script, node: Invocation): boolean {
  const method = methodOf(node);
  if (!isMember(method) || !/(^|\.)app$/.test(script.editor.original(method.object))) return false;
  const name = keyOf(method);
  if (name === 'url' || name === 'redirect') return true;
  return (name === undefined || OF_APP.has(name)) && endsInHandler(node);
}

function looksLikeRoute(script: Script, node: Invocation): boolean {
  const method = methodOf(node);
  const name = keyOf(method);
  if (!isMember(method) || (name !== undefined && !OF_ROUTER.has(name))) return false;
  if (/^r$|router?s?$/i.test(receiverOf(script, node)))
    return (name !== undefined && !VERBS.has(name)) || endsInHandler(node);
  const declared = method.object.type === 'Identifier' && script.tree.declarationOf(method.object);
  const isParameter = declared && isFunction(script.tree.parentOf(declared));
  if (!endsInHandler(node)) return false;
  const handler = script.tree.valueOf(node.arguments.at(-1)!);
  if (
    !isParameter &&
    !(isFunction(handler) && (handler.generator || isNamedContext(handler.params[0])))
  )
    return false;
  return String(pathsAt(script, node.arguments[0]!)?.[0]?.path).startsWith('/');
}

function isNamedContext(param: Node | undefined): boolean {
  return param?.type === 'Identifier' && CONTEXT_NAME.test(param.name);
}

function endsInHandler({ arguments: args }: Invocation): boolean {
  const last = args.at(-1);
  if (last?.type === 'SpreadElement') return true;
  return args.length > 1 && !isLiteral(last) && last!.type !== 'ObjectExpression';
}

type Found = Pick<Site, 'script' | 'node' | 'method' | 'call'>;

function readArguments(site: Found): Pick<Site, 'paths' | 'handlers'> {
  const { script, node, method, call } = site;
  const args: Node[] = node.arguments;
  const [first, second] = args.slice(0, 2).map((arg) => pathsAt(script, arg));
  if (method === 'param' || method === 'url') return { paths: [], handlers: [] };
  if (call?.via || methodOf(node) !== node.callee || method === 'register')
    return { paths: undefined, handlers: args };
  if (method === 'prefix') return { paths: first, handlers: [] };
  if (method === 'redirect')
    return { paths: String(first?.[0]?.path).startsWith('/') ? first : undefined, handlers: [] };
  if (method === 'use') {
    if (first?.every(({ path }) => typeof path === 'string') && first.length > 0)
      return { paths: first, handlers: args.slice(1) };
    return { paths: mayBePath(site, 0) ? undefined : [], handlers: args };
  }
  // A named route has its path second.
  if (second) return { paths: second, handlers: args.slice(2) };
  const isNamed = typeof first?.[0]?.path === 'string' && !/^[/*(]/.test(first[0].path);
  return { paths: isNamed && args.length > 2 ? undefined : first, handlers: args.slice(1) };
}

/** Whether an argument that is no literal may be a path, and not middleware. */
function mayBePath({ script, node, call }: Found, index: number): boolean {
  const arg = node.arguments[index];
  if (!arg || arg.type === 'SpreadElement') return true;
  if (node.arguments.length === 1 || isFunction(script.tree.valueOf(arg))) return false;
  return !call?.arg(index).isAll((value) => value.weight > 0 && value.weight < 32);
}

function childrenOf(
  { script, call }: Found,
  handlers: Node[],
  routers: Router[],
): Site['children'] {
  const values = call?.argsFrom(0).flatMap(flatValues) ?? [UNKNOWN];
  const known = values.flatMap((value) =>
    value instanceof Routes
      ? routers.find(({ construction }) => construction === value.router.construction)
      : [],
  );
  const looksNested = handlers.some((handler) => {
    const value = script.tree.valueOf(handler);
    return value.type === 'CallExpression' && ROUTES.test(keyOf(value.callee) ?? '');
  });
  const isUnsure = looksNested && (known.length === 0 || values.includes(UNKNOWN));
  return isUnsure ? [...known, undefined] : known;
}
