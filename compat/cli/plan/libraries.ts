import type { Foreign } from '../analysis/models/library';
import { isLegacy } from '../packages';
import type { Packages } from '../project/packages';
import type { NeedsGenerators } from './unseen';

export function needsGeneratorsIn(packages: Packages): NeedsGenerators {
  return (name, fn, exit) => !exit.isNested && isLegacy(packages.find(name, fn.place.path));
}

export function givesThunks({ name }: Foreign): boolean {
  return /(^|[/-])(co|koa)([-.]|$)|thunk/.test(name);
}
