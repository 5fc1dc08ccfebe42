import path from 'node:path';
import type { Facts } from '../analysis/facts';
import { isVague } from '../analysis/flow/call';
import { projectRoot } from '../project/discover';
import { koexistArgument } from '../project/koexist-source';
import type { Packages } from '../project/packages';
import type { Plan } from './plan';

export function planApps({ apps }: Facts, plan: Plan): void {
  for (const { call } of apps) {
    const { site, via } = call;
    if (via === 'new' || via === 'super' || isVague(site)) continue;
    const canRewrite = !via && site.isWritten && site.callees.length === 1;
    const reason = via ? 'A function inherits from Koa here' : 'It may be something other than Koa';
    const fix = `${via ? 'Use class extends Koa' : 'Write new koa()'}: Koa 3 is a class.`;
    plan.report(
      'callWithoutNew',
      site,
      via ? `koa.${via}()` : 'koa()',
      fix,
      canRewrite ? { kind: 'new' } : { reason },
    );
  }
}

/** `koa/compat` is only there for as long as koexist is installed as `koa`. */
export function planEntryImports({ entryImports }: Facts, packages: Packages, plan: Plan): void {
  for (const { place, specifier, from } of entryImports) {
    if (from.alias !== 'koa') continue;
    const value = specifier.replace(/^koa/, 'koexist');
    const canRewrite = from.name === 'koa' && packages.koexistFor(place.path)?.alias === 'koexist';
    const koexist = koexistArgument(projectRoot(path.dirname(place.path)), 'koexist');
    const fix = `When you move to stock Koa, run npm install ${koexist} and import ${value}.`;
    plan.report(
      'koexistImport',
      place,
      specifier,
      fix,
      canRewrite ? { kind: 'string', value } : { reason: 'koexist is still installed as koa' },
    );
  }
}
