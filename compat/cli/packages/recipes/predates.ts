import semver from 'semver';
import type { Work } from '../recipe';

/** Whether the old release is from before `version`. If it is not installed, its whole range must be. */
export function predates({ from, manifest }: Work, version: string): boolean {
  const declared = manifest.ranges.get(from.alias)?.replace(/^npm:.[^@]*@?/, '');
  const range = semver.validRange(from.folder ? from.version : declared);
  return range !== null && semver.gtr(version, range);
}
