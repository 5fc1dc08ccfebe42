import path from 'node:path';
import type { Facts } from '../analysis/facts';
import { patternOf } from '../analysis/loading/pattern';
import type { Modules } from '../analysis/modules';
import { entryFor } from '../packages';
import { installedFields } from '../project/dependencies';
import type { Packages } from '../project/packages';

/** A framework loads some folders of the app that depends on it, with no import in sight. */
export function noteConventions({ loads }: Facts, { files }: Modules, packages: Packages): void {
  for (const root of new Set(files.all.map((file) => files.resolver.rootOf(file)))) {
    const place = { path: path.join(root, 'package.json'), line: 1, start: 0, end: 0 };
    const names = packages.declaredFor(place.path).map(({ name }) => name);
    // An app on a framework that is built on egg, or a plugin, need not depend on egg itself.
    const { egg, eggPlugin } = installedFields(root) ?? {};
    for (const name of new Set(egg || eggPlugin ? [...names, 'egg'] : names)) {
      for (const folder of entryFor(name).loads ?? []) {
        const inside = loads.of(patternOf(path.join(root, folder)));
        loads.add({
          kind: 'handed',
          path: inside,
          place,
          how: `is loaded by ${name}`,
          isCertain: true,
        });
      }
    }
  }
}
