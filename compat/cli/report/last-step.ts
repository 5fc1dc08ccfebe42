import type { Facts } from '../analysis/facts';
import { usesOf } from '../analysis/flow/uses';
import type { Analysis } from '../plan/survey';
import { legacyDependencies, type LegacyDependency } from '../packages/legacy';
import { counted, relativePath } from '../terminal';

/** What stands between the app and stock Koa 3 besides its own code, as steps to take. */
export function lastSteps({ facts }: Analysis, root: string, cwd: string): string[] {
  const routers = routerSteps(facts, cwd);
  const needsKoexist = facts.entryImports.length > 0 || routers.length > 0;
  const isOnStock =
    facts.apps.length > 0 && facts.apps.every(({ koa }) => koa.name === 'koa' && koa.major! >= 3);
  const calls = facts.toPromiseCalls.length;
  const viaKoa = facts.entryImports.filter(({ from }) => from.alias === 'koa');
  const entries = [...new Set(viaKoa.map(({ specifier }) => specifier))].sort().join(' and ');

  const steps = [
    ...legacyDependencies(root).map(packageStep),
    ...routers,
    calls > 0 &&
      `${counted(calls, 'toPromise call')} can stay. To drop those that only get promises, ` +
        'run koexist trace -- npm test, and then koexist migrate --from-trace.',
    !isOnStock &&
      `Run the tests with KOEXIST_COMPAT=3, and then npm install koa@3${needsKoexist ? ' koexist' : ''}.`,
    entries && `Run koexist migrate --write again, to import ${entries} from koexist instead.`,
  ];
  return steps.filter((step): step is string => Boolean(step));
}

function packageStep({ name, version, replacement, canStay }: LegacyDependency): string {
  const upgrade = replacement
    ? `Replace ${name} ${version} with ${replacement}`
    : `Upgrade ${name} ${version}`;
  return `${upgrade}, or ${canStay ? 'keep it' : 'wrap its middleware in koa-convert'}.`;
}

function routerSteps({ functions, routers }: Facts, cwd: string): string[] {
  const hostsOfGenerators = new Set(
    functions
      .filter((fn) => fn.isGenerator)
      .flatMap((fn) => usesOf(fn, 'handler').map(({ registration }) => registration.host)),
  );
  return routers
    .filter(
      (router) => !router.isMixed && (router.passesNextFirst || hostsOfGenerators.has(router)),
    )
    .map(({ place, passesNextFirst }) => {
      const where = `${relativePath(cwd, place.path)}:${place.line}`;
      const why = passesNextFirst ? 'it is koa-router 5' : 'it has generator handlers';
      return `Wrap the router at ${where} in mixed() from koexist/compat, as ${why}.`;
    });
}
