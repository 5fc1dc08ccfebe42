import path from 'node:path';
import { ancestors } from './discover';
import { releaseOf, type Packages } from './packages';

const RUNNERS = { mocha: 'Mocha', jest: 'Jest', vitest: 'Vitest' } as const;

/** What each package.json above a file declares, the nearest first. */
export function declaredAbove(file: string, packages: Packages): string[][] {
  return ancestors(path.dirname(file)).map((folder) =>
    [...packages.rangesIn(folder)].map(([alias, range]) => releaseOf(alias, range).name),
  );
}

/** The runner behind a file's global `it`, as far as the nearest package that declares any tells. */
export function globalRunnerFor(
  file: string,
  packages: Packages,
): (typeof RUNNERS)[keyof typeof RUNNERS] | undefined {
  for (const names of declaredAbove(file, packages)) {
    if (names.some((name) => /^(egg-bin|jasmine)$/.test(name)) && !names.includes('mocha')) break;
    const [first, second] = Object.entries(RUNNERS).flatMap(([name, runner]) =>
      names.includes(name) ? runner : [],
    );
    // Only Mocha has no other way than globals.
    if (first) return first === 'Mocha' || !second ? first : undefined;
  }
  return undefined;
}
