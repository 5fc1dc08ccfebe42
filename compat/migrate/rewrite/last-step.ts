import { usesOf } from '../analysis/flow/uses';
import type { Analysis } from '../analysis/survey';
import { legacyDependencies } from '../dependencies';
import { counted, relativePath } from '../terminal';

/** What stands between the app and stock Koa 3 besides its own code, as steps to take. */
export function lastSteps(analysis: Analysis, root: string, cwd: string): string[] {
  const { facts } = analysis;
  const place = ({ path, line }: { path: string; line: number }): string =>
    `${relativePath(cwd, path)}:${line}`;
  const packages = legacyDependencies(root).map(({ name, version, replacement }) => {
    const upgrade = replacement
      ? `Replace ${name} ${version} with ${replacement}`
      : `Upgrade ${name} ${version}`;
    // These call the app's handlers, so wrapping what they give is not enough.
    return /^koa-(router|pug)$/.test(name)
      ? `${upgrade}, or keep it.`
      : `${upgrade}, or wrap its middleware in koa-convert.`;
  });

  const hostsOfGenerators = new Set(
    facts.functions
      .filter((fn) => fn.isGenerator)
      .flatMap((fn) => usesOf(fn, 'handler').map(({ registration }) => registration.host)),
  );
  const routers = facts.routers
    .filter(
      (router) => !router.isMixed && (router.passesNextFirst || hostsOfGenerators.has(router)),
    )
    .map((router) => {
      const why = router.passesNextFirst ? 'it is koa-router 5' : 'it has generator handlers';
      return `Wrap the router at ${place(router.place)} in mixed() from koexist/compat, as ${why}.`;
    });

  const importers = new Set(facts.entryImports.map((entry) => entry.place.path));
  const viaKoa = facts.entryImports.filter(({ from }) => from.alias === 'koa');
  const entries = [...new Set(viaKoa.map(({ specifier }) => specifier))].sort();
  const helpers = [];
  if (facts.toPromiseCalls.length > 0) {
    helpers.push(
      `${counted(facts.toPromiseCalls.length, 'toPromise call')} can stay. To drop those that only get promises, ` +
        'run koexist trace -- npm test, and then koexist migrate --from-trace.',
    );
  }
  const keepsKoexist = importers.size > 0 || routers.length > 0;
  const isOnStock =
    facts.apps.length > 0 && facts.apps.every(({ koa }) => koa.name === 'koa' && koa.major! >= 3);
  const swap = isOnStock
    ? []
    : [
        `Run the tests with KOEXIST_COMPAT=3, and then npm install koa@3${keepsKoexist ? ' koexist' : ''}.`,
      ];
  const rename =
    entries.length > 0
      ? [
          `Run koexist migrate --write again, to import ${entries.join(' and ')} from koexist instead.`,
        ]
      : [];
  return [...packages, ...routers, ...helpers, ...swap, ...rename];
}
