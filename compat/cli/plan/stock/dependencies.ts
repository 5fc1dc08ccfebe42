import { Opaque, UNKNOWN, type Place } from '../../analysis/flow/value';
import { Exported } from '../../analysis/models/exported';
import type { Wiring } from '../../analysis/wiring';
import type { Finding } from '../../model';
import { entryFor } from '../../packages';
import { fixFor, type UsageOf } from '../../packages/legacy';
import { addingGenerators } from '../../packages/reading';
import type { Package } from '../../project/packages';
import { findingAt } from './finding';
import type { Given } from './given';

/** What the registrations show of each package. */
export function packageUsage(all: Given[], { givenApp, imported }: Wiring): UsageOf {
  const cleared = new Set<string>();
  const open = new Set<string>();
  const giveGenerators = new Set<string>();
  for (const { host, readings, mayBePath } of all) {
    for (const [{ from }, reading] of readings) {
      const style = 'result' in reading ? reading.result : undefined;
      if (host.converts || style === 'async') cleared.add(from.alias);
      else if (style || !mayBePath) open.add(from.alias);
      if (!host.converts && style === 'generator') giveGenerators.add(from.alias);
    }
  }
  const handed = [...givenApp].filter((value) => value instanceof Exported);
  const haveApp = new Set(handed.map(({ from }) => from.alias));
  for (const alias of addingGenerators(handed)) {
    for (const names of [open, giveGenerators]) names.add(alias);
  }
  const loadsByName = all.some(({ host, values }) => host.isApp && values.includes(UNKNOWN));
  return (name, declared) => ({
    givesGenerators: giveGenerators.has(name),
    isCleared: cleared.has(name) && !open.has(name),
    isSuspect:
      (haveApp.has(name) && !cleared.has(name)) ||
      (loadsByName && declared?.section !== 'devDependencies' && !imported.has(name)),
  });
}

export function placesOf(alias: string, all: Given[]): Place[] {
  return all
    .filter(({ readings }) => [...readings.keys()].some(({ from }) => from.alias === alias))
    .map(({ call }) => call.site);
}

/** Middleware from a package that could not be read, or that no package.json here names. */
export function foreignMiddleware(all: Given[], listed: Set<string>): Finding[] {
  return all.flatMap(({ call, host, values, readings, mayBePath }) => {
    if (host.converts) return [];
    return [...readings].flatMap(([{ from }, reading]) => {
      const { alias, name, version, folder, isDeclared } = from;
      if (listed.has(alias)) return [];
      if ('result' in reading) {
        if (reading.result === 'async' || isDeclared) return [];
        const fix = fixFor(`${alias} ${version}`, entryFor(name).legacy);
        return findingAt('legacyDependency', call.site, alias, fix);
      }
      // Such a name may be an alias for a file of the project.
      const mayBeOwn = !folder && !isDeclared && values.some((value) => !(value instanceof Opaque));
      if (mayBePath || mayBeOwn) return [];
      return findingAt('unverifiedMiddleware', call.site, alias, verifying(from, reading.doubt));
    });
  });
}

function verifying({ alias, folder }: Package, doubt: string): string {
  const remedy = folder
    ? 'Wrap it in koa-convert, which takes either style'
    : 'Install the dependencies, and check again';
  return `${remedy}: ${alias} could not be verified, because ${doubt}.`;
}
