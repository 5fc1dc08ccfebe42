import type { Node } from '@babel/types';
import type { Call } from '../../../analysis/flow/call';
import { keyOf, stringOf, type Invocation } from '../../../analysis/syntax/nodes';
import type { Construction } from '../../../analysis/wiring';
import { isBefore } from '../../../project/packages';
import type { Script } from '../../../rewrite/script';
import type { Spot, Work } from '../../recipe';
import { isOld, isOwn } from '../containers';
import { pathsAt } from '../paths';
import { findSites, type Router, type Site } from './sites';

/** How an app uses koa-router. */
export class Usage {
  readonly routers: Router[];
  readonly sites: Site[];
  readonly files: string[];
  /** Before 5.2, only the first route that matches is run. */
  readonly runsOneRoute: boolean;
  readonly isBefore541: boolean;

  constructor(readonly work: Work) {
    const { from } = work;
    const { wiring } = work.facts();
    // A range that is not installed stands for its newest release.
    const range = work.manifest.ranges.get(from.alias) ?? '';
    const isNewest = !from.folder && range.startsWith('^');
    this.runsOneRoute = from.major! < 5 || (!isNewest && isBefore(from, 5, 2));
    this.isBefore541 = !isNewest && (isBefore(from, 5, 4) || from.version === '5.4.0');
    this.files = wiring.files.filter((path) => isOwn(work, { path }));
    this.routers = wiring.constructions
      .filter(({ from: release, call }) => isOld(work, release) && isOwn(work, call.site))
      .map((construction) => this.read(construction));
    this.sites = findSites(work, this.routers, this.files);
  }

  /** Where a URL is made from the path of a route. */
  get url(): Spot | undefined {
    const named = this.sites.find(
      ({ method, node }) =>
        method === 'redirect' &&
        !node.arguments.slice(0, 2).every((arg) => stringOf(arg)?.startsWith('/')),
    );
    return named?.spot ?? this.find(/(?:[Rr]out\w*|app|\br)\.url\(/) ?? this.callOf('url')?.site;
  }

  /** A file that seems to add routes, and does not parse. */
  get unreadable(): Spot | undefined {
    const { work } = this;
    const addsRoute = /(?:router|app)\.(?:get|post|put|patch|del|delete|all)\(\s*['"`]?\//i;
    return work
      .facts()
      .wiring.unreadable.find(
        (place) => isOwn(work, place) && addsRoute.test(work.read(place.path) ?? ''),
      );
  }

  /** Where a router gets routes that cannot be seen. */
  get unseen(): Spot | undefined {
    const exits = this.routers.flatMap(({ construction }) => construction.exits);
    const exit = exits.find((each) => each.package && each.package !== 'koa' && !each.isNested);
    return exit?.place ?? (exits.length > 0 ? this.unreadable : undefined);
  }

  callOf(name: string): Call | undefined {
    const calls = this.routers.flatMap(({ construction }) => construction.calls);
    return calls.find(({ method }) => method === name)?.call;
  }

  /** A call whose router is not known may be for any of them. */
  sitesOf(router: Router): Site[] {
    return this.sites.filter(({ routers }) => routers.length === 0 || routers.includes(router));
  }

  /** Nothing if it is computed, or is set more than once. */
  prefixOf(router: Router): string | undefined {
    const [set, ...more] = this.sitesOf(router).filter(({ method }) => method === 'prefix');
    if (!set) return router.prefix;
    const path = set.paths?.[0]?.path;
    const isOnly = more.length === 0 && router.prefix === '' && set.routers.length > 0;
    return isOnly && typeof path === 'string' ? path : undefined;
  }

  /** The first place in the app's text that matches. */
  find(pattern: RegExp): Spot | undefined {
    for (const path of this.files) {
      const text = this.work.read(path) ?? '';
      const at = text.search(pattern);
      if (at !== -1) return { path, line: text.slice(0, at).split('\n').length };
    }
    return undefined;
  }

  /** Whether the app may read a parameter of this name, or takes `ctx.params` as a whole. */
  mayRead(name?: string): boolean {
    const whole =
      /\b(?:this|ctx|context|self|that)\.params\b(?!\.(?!length\b|\w+\()\w)|\bparams\b[^;=]*\}\s*=/;
    const isNamed = name !== undefined && /^\D/.test(name);
    return Boolean(
      this.find(whole) ??
      this.find(isNamed ? RegExp(`\\bparams\\.${name}\\b|['"]${name}['"]`) : /\bparams\[/),
    );
  }

  private read(construction: Construction): Router {
    const { work } = this;
    const { call } = construction;
    const script = work.script(call.site.path);
    const node = script.nodeAt(call.site) as Invocation;
    if (call.via === 'super')
      return { construction, script, node, spot: call.site, options: undefined, prefix: undefined };
    const [first] = node.arguments;
    const { apps } = work.facts().wiring;
    const isApp =
      work.from.major! < 5 &&
      first !== undefined &&
      (call.arg(0).values.some((value) => apps.has(value)) ||
        /^[\w.]*(app|koa|server)$/i.test(script.editor.original(first)));
    const options = node.arguments[isApp ? 1 : 0];
    const read = options ? optionsAt(script, options) : { options: [], prefix: '' };
    return { construction, script, node, spot: call.site, app: isApp ? first : undefined, ...read };
  }
}

function optionsAt(script: Script, node: Node): Pick<Router, 'options' | 'prefix'> {
  const unknown = { options: undefined, prefix: undefined };
  const value = script.tree.valueOf(node);
  const isShared = node.type === 'Identifier' && script.tree.readsOf(node).length > 1;
  if (value.type !== 'ObjectExpression' || isShared) return unknown;
  const options = value.properties.map(keyOf);
  if (!options.every((name) => name !== undefined)) return unknown;
  const property = value.properties[options.indexOf('prefix')];
  if (!property) return { options, prefix: '' };
  const path = property.type === 'ObjectProperty' && pathsAt(script, property.value)?.[0]?.path;
  return { options, prefix: typeof path === 'string' ? path : undefined };
}
