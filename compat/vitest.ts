import path from 'node:path';
import { DECLARERS } from './runners/vitest-api';

/** A Vite plugin, as far as its types need saying. */
export interface VitestPlugin {
  name: string;
  enforce: 'pre';
  config(config: object): void;
  resolveId(source: string, importer?: string): string | undefined;
  load(id: string): string | undefined;
}

const STAND_IN = '\0koexist:vitest';

/** Vite wants forward slashes on every system. */
const fileOf = (name: string): string =>
  path.join(__dirname, 'runners', name).replaceAll(path.sep, '/');

/** Has Vitest run the tests and hooks that are generators. It goes in the `plugins` of its config. */
export function generatorTests(): VitestPlugin {
  return {
    name: 'koexist:generator-tests',
    enforce: 'pre',
    config(config: { test?: { setupFiles?: string | string[] } }) {
      const test = (config.test ??= {});
      // It goes first, since the app's own setup files may declare hooks.
      test.setupFiles = [fileOf('vitest-globals.js'), test.setupFiles ?? []].flat();
    },
    resolveId: (source, importer) =>
      source === 'vitest' && importer && !importer.endsWith(STAND_IN) ? STAND_IN : undefined,
    load: (id) => (id === STAND_IN ? standIn() : undefined),
  };
}

/** What a test gets for `vitest`, whose own exports cannot be replaced. */
function standIn(): string {
  return [
    "import * as vitest from 'vitest';",
    `import { withGenerators } from ${JSON.stringify(fileOf('vitest-api.js'))};`,
    "export * from 'vitest';",
    ...DECLARERS.map((name) => `export const ${name} = withGenerators(vitest.${name});`),
  ].join('\n');
}
