import type { Facts } from '../analysis/facts';
import { usesOf } from '../analysis/flow/uses';
import { Router } from '../analysis/models/routers';
import type { Analysis } from '../plan/survey';
import type { Remains } from '../plan/stock';
import { isBroken } from '../plan/kinds';
import type { LegacyDependency } from '../packages/legacy';
import { koexistArgument } from '../project/koexist-source';
import { located } from './located';
import { counted, relativePath } from '../terminal';

/** What stands between the app and stock Koa 3 besides its own code, as steps to take. */
export function lastSteps(
  { facts }: Analysis,
  remains: Remains,
  root: string,
  cwd: string,
): string[] {
  const { dependencies, findings, usageOf } = remains;
  const declared = new Set(dependencies.map(({ name }) => name));
  const others = findings.filter(
    (finding) =>
      !isBroken(finding) && !(finding.id === 'legacyDependency' && declared.has(finding.subject)),
  );
  const routers = routerSteps(facts, cwd);
  const needsKoexist =
    facts.entryImports.length > 0 ||
    routers.length > 0 ||
    others.some(({ id }) => id === 'koexistImport');
  const koexist = needsKoexist ? ` ${koexistArgument(root, 'koexist')}` : '';
  const isOnStock =
    facts.apps.length > 0 && facts.apps.every(({ koa }) => koa.name === 'koa' && koa.major! >= 3);
  const calls = facts.toPromiseCalls.length;
  const viaKoa = facts.entryImports.filter(({ from }) => from.alias === 'koa');
  const entries = [...new Set(viaKoa.map(({ specifier }) => specifier))].sort().join(' and ');

  const steps = [
    ...dependencies.filter(({ name }) => !usageOf(name).isCleared).map(packageStep),
    ...routers,
    ...others.map((finding) => `${located(finding, cwd)}, ${finding.subject}: ${finding.fix}`),
    calls > 0 && `${counted(calls, 'toPromise call')} can stay: toPromise works on stock Koa too.`,
    !isOnStock && `Run the tests with KOEXIST_COMPAT=3, and then npm install koa@3${koexist}.`,
    entries && `Run koexist migrate --write again, to import ${entries} from koexist instead.`,
  ];
  return steps.filter((step): step is string => Boolean(step));
}

function packageStep({ fix, replacement, canStay }: LegacyDependency): string {
  if (!replacement) return fix;
  return `${fix.slice(0, -1)}, or ${canStay ? 'keep it' : 'wrap its middleware in koa-convert'}.`;
}

function routerSteps({ functions, routers }: Facts, cwd: string): string[] {
  const hostsOfGenerators = new Set(
    functions
      .filter((fn) => fn.isGenerator)
      .flatMap((fn) => usesOf(fn, 'handler').map(({ registration }) => registration.host)),
  );
  return routers
    .filter((router) => !(router instanceof Router && router.isOutOfReach))
    .filter(
      (router) => !router.isMixed && (router.passesNextFirst || hostsOfGenerators.has(router)),
    )
    .map(({ place, passesNextFirst }) => {
      const where = `${relativePath(cwd, place.path)}:${place.line}`;
      const why = passesNextFirst ? 'it is koa-router 5' : 'it has generator handlers';
      return `Wrap the router at ${where} in mixed() from koexist/compat, as ${why}.`;
    });
}
