import { installedFields, installedPackage, SECTIONS } from './dependencies';
import { ancestors } from './discover';
import { isRecord } from './stored-file';

/** The entry points that have a test runner run generators. */
export const RUNNER_ENTRIES = ['mocha', 'node-test', 'vitest'];
/** The entry points that stock Koa lacks. */
export const OWN_ENTRIES = ['compat', 'testing', ...RUNNER_ENTRIES];

/** A path, a URL or a repository: anything but a name for the registry to look up. */
const OUTSIDE_REGISTRY =
  /^(?!npm:|workspace:|catalog:)([a-z+]+:|\.{0,2}[\\/]|[\w.-]+\/|\S+\.tgz$)/i;

/** The tarball, folder or URL from which the project gets koexist, as its package.json has it. */
export function koexistSource(root: string): string | undefined {
  for (const folder of ancestors(root)) {
    const fields = installedFields(folder) ?? {};
    const declared = SECTIONS.map((section) => fields[section]).filter(isRecord);
    for (const [name, range] of declared.flatMap((ranges) => Object.entries(ranges))) {
      if (typeof range !== 'string' || !OUTSIDE_REGISTRY.test(range)) continue;
      const installed = installedPackage(name, folder);
      const isKoexist = installed
        ? installed.name === 'koexist'
        : name === 'koexist' || (name === 'koa' && /\bkoexist\b/.test(range));
      // A path starts at the package.json that has it.
      if (isKoexist && (folder === root || /^[a-z+]+:\/\//i.test(range))) return range;
    }
  }
  return undefined;
}

/**
 * What to give `npm install` on a command line, to get koexist under this name. The bare name will
 * not do: koexist is not on npm, where anyone could publish under it.
 */
export function koexistArgument(root: string, name: 'koa' | 'koexist'): string {
  const argument = `${name}@${koexistSource(root) ?? 'file:path/to/koexist.tgz'}`;
  return /^[\w@:/.+-]+$/.test(argument) ? argument : `"${argument}"`;
}
