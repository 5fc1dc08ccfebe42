import type { Facts } from '../facts';
import type { Packages } from '../packages';
import type { Plan } from './plan';

export function planApps({ apps }: Facts, plan: Plan): void {
  for (const { call } of apps) {
    const { site, via } = call;
    if (via === 'new' || via === 'super') continue;
    if (via) {
      plan.report(
        'callWithoutNew',
        site,
        `koa.${via}()`,
        'Use class extends Koa: Koa 3 is a class.',
      );
    } else {
      const canRewrite = site.isWritten && site.callees.length === 1;
      const fix = 'Write new koa(): Koa 3 is a class.';
      plan.report('callWithoutNew', site, 'koa()', fix, canRewrite ? { kind: 'new' } : undefined);
    }
  }
}

/** `koa/compat` is only there for as long as koexist is installed as `koa`. */
export function planEntryImports({ entryImports }: Facts, packages: Packages, plan: Plan): void {
  for (const { place, specifier, from } of entryImports) {
    if (from.alias !== 'koa') continue;
    const value = specifier.replace(/^koa/, 'koexist');
    const canRewrite = from.name === 'koa' && packages.koexistFor(place.path)?.alias === 'koexist';
    const fix = `When you move to stock Koa, install koexist beside it and import ${value}.`;
    plan.report(
      'koexistImport',
      place,
      specifier,
      fix,
      canRewrite ? { kind: 'string', value } : undefined,
    );
  }
}
