import semver from 'semver';
import { installedFields } from '../../../project/dependencies';
import { isRecord } from '../../../project/stored-file';
import type { Spot, Work } from '../../recipe';
import { canBeEmpty, inSyntax6, inSyntax8, isPlain, paramsOf, type Written } from '../paths';
import { isOwnMiddleware, type Habit } from './habits';
import { layersOf, mayHaveParams, overlap, type Layer } from './layers';
import type { Router, Site } from './sites';
import type { Usage } from './usage';

/**
 * The newest release with each syntax of paths. 13 has that of 12, but reads a `+` in a parameter as
 * a space. 8 has that of koa-router.
 */
export const RANGES = { 15: '^15.7.0', 12: '^12.0.2', 8: '^8.0.8' };
export type Major = keyof typeof RANGES;

interface Obstacle {
  text: string;
  at?: Spot;
}

type Obstacles = Generator<Obstacle>;

const SAME_OPTIONS = new Set(['prefix', 'methods', 'sensitive', 'strict', 'routerPath']);

/** The newest release that can keep the app's answers, and what rules out a newer one. */
export function choose(
  work: Work,
  usage: Usage,
  habits: Set<Habit>,
): { major: Major; obstacle?: Obstacle } {
  const [to12] = obstaclesTo12(usage, habits);
  if (to12) return { major: 8, obstacle: to12 };
  const [to15] = obstaclesTo15(work, usage);
  return to15 ? { major: 12, obstacle: to15 } : { major: 15 };
}

function* obstaclesTo12(usage: Usage, habits: Set<Habit>): Obstacles {
  const routerPath = usage.find(/\b(?:this|ctx)\.routerPath\b/);
  if (routerPath) yield { text: 'later ones give ctx.routerPath another meaning', at: routerPath };
  if (usage.unseen)
    yield { text: 'the paths of the routes that are added here cannot be read', at: usage.unseen };
  const { ranges } = usage.work.manifest;
  const other = [...ranges.keys()].find((name) => readsRouterPath(usage.work, name));
  if (other) yield { text: `later ones set ctx.routerPath, which misleads the router of ${other}` };
  const reader =
    usage.url ??
    usage.find(/\._matchedRoute\b|\b(?:this|ctx)\.matched\b|[Rr]outer\.(?:stack|route)\b/);

  for (const router of usage.routers) {
    const prefix = usage.prefixOf(router);
    const at = router.spot;
    if (prefix === undefined || !router.options?.every((name) => SAME_OPTIONS.has(name)))
      yield { text: 'later ones may read the prefix or the options differently', at };
    else if (prefix && !isPlain(prefix))
      yield { text: `later ones read the prefix ${prefix} differently`, at };
  }
  for (const site of usage.sites) {
    const at = site.spot;
    if (!site.paths)
      yield { text: 'this path is computed, and later ones have another syntax', at };
    if (site.children.includes(undefined))
      yield { text: 'the router that is nested here cannot be seen', at };
    if (reader && site.children.length > 0)
      yield { text: 'the app reads the paths of nested routes', at: reader };
    for (const written of site.paths ?? []) {
      if (!canSay(usage, site, written, inSyntax6)) yield cannotSay(site, written);
      else if (reader && isChanged(usage, site, written))
        yield { text: `the app reads the path ${written.path}, which would change`, at: reader };
    }
  }
  for (const router of usage.routers) yield* obstaclesInStack(usage, router, habits);
}

function* obstaclesInStack(usage: Usage, router: Router, habits: Set<Habit>): Obstacles {
  const layers = layersOf(usage, router);
  for (const layer of layers) {
    const { site, entry, path, isMiddleware } = layer;
    const at = site.spot;
    const others = layers.filter((other) => overlap(layer, other));
    const isEverywhere = isMiddleware && site.paths!.length === 0;
    const hasParams = isEverywhere ? /:/.test(String(path)) : mayHaveParams(layer);
    if (path === undefined) yield { text: 'later ones add no prefix to a regular expression', at };
    if (isEverywhere && hasParams)
      yield { text: 'later ones give this middleware other parameters', at };
    // Its path ended in `(.*)`, so that it also ran for routes beside those of its router.
    if (
      isMiddleware &&
      entry !== site &&
      others.some((other) => other.entry !== entry && !other.isMiddleware)
    )
      yield { text: 'this middleware also runs for the routes of another router', at };
    if (!habits.has('sortRoutes')) continue;
    const isShorter = typeof path === 'string' && path !== '/' && /\/$|\(.*\/.*\)|[^/]:/.test(path);
    const matters = hasParams || others.some((other: Layer) => !isOwnMiddleware(other));
    if ((isMiddleware && (hasParams || entry !== site)) || (isShorter && matters))
      yield { text: 'the order of the routes rests on the text of this path', at };
  }
}

function* obstaclesTo15(work: Work, usage: Usage): Obstacles {
  const captures = usage.find(/\.captures\b/);
  for (const site of usage.sites) {
    for (const written of site.paths!) {
      const { path } = written;
      const isSame =
        typeof path === 'string'
          ? inSyntax8(path) === inSyntax6(path)
          : !/\((?!\?)/.test(path.source);
      const isMissed =
        typeof path === 'string'
          ? (captures ?? usage.url)
          : work.from.major !== 4 && usage.mayRead();
      if (!canSay(usage, site, written, inSyntax8) || (!isSame && isMissed))
        yield cannotSay(site, written);
    }
    const isForAll = site.method === 'use' && site.paths!.every(({ path }) => path === '/');
    if (isForAll && site.routers.length === 0)
      yield { text: 'version 15 may run this middleware for fewer paths', at: site.spot };
  }

  const params = usage.sites.filter(({ method }) => method === 'param');
  const handlers = params.flatMap(({ call }) => call?.arg(1).values ?? []);
  const isRepeated = (all: Layer[]): boolean =>
    all.some((a) =>
      all.some((b) => overlap(a, b) && [a, b].every(({ path }) => /:/.test(String(path)))),
    );
  const mayRunTwice =
    new Set(handlers).size < Math.max(handlers.length, params.length) ||
    params.some(({ node }) => node.arguments[0]?.type !== 'StringLiteral') ||
    new Set(params.map(({ script, node }) => script.editor.original(node.arguments[0]!))).size <
      params.length ||
    usage.routers.some((router) => isRepeated(layersOf(usage, router)));
  if (params[0] && mayRunTwice)
    yield { text: 'version 15 runs a param handler only once a request', at: params[0].spot };
  if (work.from.major === 3 && usage.mayRead())
    yield { text: 'version 15 cannot keep ctx.params an array' };
  const untracked = work.importers().flatMap((script) =>
    script
      .importsOf(work.from.alias)
      .flatMap(({ uses }) => uses)
      .filter(
        (use) =>
          !script.callOf(use) && !/^(Member|Class|Binary|TS)/.test(script.tree.parentOf(use)!.type),
      )
      .map((use) => script.spotOf(use)),
  );
  if (untracked[0])
    yield { text: 'version 15 needs new, and it is passed on here', at: untracked[0] };
  if (mayRunOnNode18(work)) yield { text: 'version 15 needs Node 20' };
}

function readsRouterPath(work: Work, alias: string): boolean {
  const { name, major = 0, folder } = work.find(alias);
  if (name === '@koa/router') return major <= 8;
  const { dependencies } = (folder && installedFields(folder)) || {};
  return name === 'koa-middlewares' || (isRecord(dependencies) && 'koa-router' in dependencies);
}

function cannotSay({ spot }: Site, { path }: Written): Obstacle {
  return { text: `later ones cannot say the path ${path}`, at: spot };
}

function canSay(usage: Usage, site: Site, { path, node }: Written, say: typeof inSyntax6): boolean {
  if (typeof path !== 'string' || site.method === 'prefix') return true;
  if (site.method === 'use')
    return isPlain(path) || (path === '/' && site.children.length === 0 && Boolean(node));
  const said = say(path);
  const routers = site.routers.length > 0 ? site.routers : usage.routers;
  if (said === undefined || (!path.startsWith('/') && (!path || isPrefixed(usage, site))))
    return false;
  if (/.\/$/.test(path) && routers.some(({ options }) => options?.includes('strict'))) return false;
  // An empty parameter is left out, so a handler is added to put it back.
  const empty = paramsOf(path).filter((param) => canBeEmpty(param) && usage.mayRead(param.name));
  const hasParamHandler = usage.sites.some(({ method }) => method === 'param');
  if (
    empty.some(
      ({ name, modifier }) => /[?*]/.test(modifier) || (hasParamHandler && /^\D/.test(name)),
    )
  )
    return false;
  return (said === path && empty.length === 0) || (node !== undefined && site.routers.length > 0);
}

function isChanged(usage: Usage, site: Site, { path }: Written): boolean {
  if (typeof path !== 'string' || site.method === 'use') return false;
  return (
    inSyntax6(path) !== path || path.includes('(.*)') || (path === '/' && isPrefixed(usage, site))
  );
}

/** Whether a prefix may come before its path. */
export function isPrefixed(usage: Usage, { routers }: Site): boolean {
  return (routers.length > 0 ? routers : usage.routers).some(
    (router) =>
      usage.prefixOf(router) !== '' ||
      usage.sites.some(({ children }) => children.includes(router)),
  );
}

/** A range that even rules Node 18 out is from the app's first days, and says nothing. */
function mayRunOnNode18({ manifest }: Work): boolean {
  const { engines } = manifest.fields;
  const range = isRecord(engines) ? semver.validRange(String(engines.node)) : null;
  if (range && semver.intersects(range, '>=18')) return semver.intersects(range, '18 || 19');
  return semver.lt(process.versions.node, '20.0.0');
}
