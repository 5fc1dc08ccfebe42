import { isVague } from '../../analysis/flow/call';
import { titleOf } from '../../analysis/models/containers';
import { pathsOf, type Construction, type Route, type Wiring } from '../../analysis/wiring';
import type { Finding } from '../../model';
import { needsNew, pathSyntaxOf, refusesPath } from '../../packages/router-rules';
import type { Package, Packages } from '../../project/packages';
import { findingAt } from './finding';

const USE_A_ROUTER =
  'Make a router with new Router(), move the routes to it, and give the app router.routes(): ' +
  'only koa-router before 5 adds routes to an app.';
const PATH_FORMS = {
  6: 'Write (.*) for *, escape a literal ? or +, and put text between two parameters',
  8: 'Write {/:name} for /:name?, /*name for * or (.*), and check a pattern in the handler',
};

/** The constructions and paths at which the installed router throws. */
export function refusedByRouters(wiring: Wiring, packages: Packages): Finding[] {
  return [
    ...wiring.constructions.flatMap((router) => refusedConstruction(router, wiring)),
    ...wiring.routes.flatMap((route) =>
      route.router ? refusedPaths(route, route.router) : refusedOnApp(route, wiring, packages),
    ),
  ];
}

function refusedConstruction({ call, from }: Construction, { apps }: Wiring): Finding[] {
  const { site, via } = call;
  if (isVague(site) || (from.major ?? 0) < 5) return [];
  if (call.arg(0).isAll((value) => apps.has(value))) {
    return [findingAt('refusedRouter', site, `${from.alias}(app)`, USE_A_ROUTER)];
  }
  if (via === 'new' || via === 'super' || !needsNew(from)) return [];
  const fix = `${via ? 'Use class extends Router' : 'Write new Router()'}: ${titleOf(from)} is a class.`;
  return [findingAt('refusedRouter', site, `${from.alias}()`, fix)];
}

function refusedPaths(route: Route, { from }: Construction): Finding[] {
  const paths = pathsOf(route).filter(({ text }) => refusesPath(from, route.method, text));
  return paths.map(({ text, place }) => {
    const forms = PATH_FORMS[pathSyntaxOf(from) === 6 ? 6 : 8];
    return findingAt('refusedPath', place, text, `${forms}: ${titleOf(from)} refuses this path.`);
  });
}

/** `app.get(…)`, once the router that added it has been upgraded. */
function refusedOnApp(route: Route, { settings }: Wiring, packages: Packages): Finding[] {
  const { call, method } = route;
  const [path] = pathsOf(route);
  const isDefined = settings.some(({ key }) => key === undefined || key === method);
  if (!path || isDefined || call.site.callees.length > 1) return [];
  const routers = packages
    .declaredFor(call.site.path)
    .filter(({ name }) => /koa.*router/.test(name));
  if (routers.length === 0 || !routers.every(leavesAppAlone)) return [];
  return [findingAt('refusedRouter', call.site, `app.${method}('${path.text}')`, USE_A_ROUTER)];
}

function leavesAppAlone({ name, major = 0 }: Package): boolean {
  return name === '@koa/router' || (name === 'koa-router' && major >= 5);
}
