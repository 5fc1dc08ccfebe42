import type { Facts } from '../analysis/facts';
import { siteAt } from '../analysis/flow/call';
import type { Fn } from '../analysis/flow/functions';
import type { Use } from '../analysis/flow/uses';
import { runsParam } from '../analysis/flow/wait';
import { NEXT_NAME } from '../analysis/models/context';
import { modernHost, register } from '../analysis/models/handlers';
import { entryFor, isLegacy } from '../packages';
import type { Packages } from '../project/packages';

/** The app that a project of nothing but middleware is written for. */
const UNSEEN_APP = modernHost(true);

export function isAssumed(use: Use): boolean {
  return use.kind === 'handler' && use.registration.host === UNSEEN_APP;
}

/**
 * A project that makes no app cannot show where its middleware is registered. So what can be nothing
 * else is taken to be given to a koexist app.
 */
export function registerStandalone({ apps, functions, flow }: Facts, packages: Packages): void {
  if (apps.length > 0) return;
  for (const fn of functions) {
    if (!isOnlyMiddleware(fn) || !suitsAsync(fn.place.path, packages)) continue;
    const place = siteAt(fn.place, flow);
    fn.uses = [];
    register([flow.of(fn)], { form: 'middleware', place, host: UNSEEN_APP });
  }
}

function isOnlyMiddleware(fn: Fn): boolean {
  const { body, params, isMethod } = fn;
  if (!body || body.isIterator || isMethod) return false;
  const uses = fn.uses.filter((use) => !isAssumed(use));
  const takesNext = params.length === 1 && NEXT_NAME.test(params[0]!.name);
  const leaves = (use: Use): boolean =>
    use.kind === 'escape' && !use.exit.package && !use.exit.isNested;
  if (body.isGivenToUse) {
    const hasTheShape = takesNext || (params.length === 0 && body.treatsThisAsContext);
    return hasTheShape && uses.length > 0 && uses.every(leaves);
  }
  const isReturned = (use: Use): boolean => use.kind === 'escape' && Boolean(use.exit.isReturned);
  const runsNext = takesNext && body.waits.some((wait) => runsParam(wait, 0));
  return runsNext && uses.every((use) => leaves(use) && isReturned(use));
}

/** With other packages but no Koa, one of them makes the app, in a way that is not known. */
function suitsAsync(file: string, packages: Packages): boolean {
  const declared = packages.declaredFor(file);
  const hasKoa = declared.some(({ name }) => name === 'koa' || name === 'koexist');
  const needsGenerators = declared.some(
    (from) => entryFor(from.name).legacy?.isContainer && isLegacy(from),
  );
  return (hasKoa || declared.length === 0) && !needsGenerators;
}
