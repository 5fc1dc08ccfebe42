// Compiles the source, and lays the result out as it is published. docs/architecture.md has the map.

import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { relative } from 'node:path';
import { buildElsewhere } from './build/elsewhere.mjs';
import { writeEntryPoints } from './build/entry-points.mjs';
import { at } from './build/files.mjs';
import { writeLicences } from './build/licences.mjs';
import { joinRuntime } from './build/runtime.mjs';
import { trimTypes } from './build/types.mjs';

function compile() {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  const { status } = spawnSync(process.execPath, [tsc, '--project', at('.')], { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
  rmSync(at('dist'), { recursive: true, force: true });
  // The compiler leaves behind what it made of a file that has since gone.
  const hasSource = (file) =>
    existsSync(at(relative(at('.build'), file).replace(/\.(d\.ts|js)$/, '.ts')));
  cpSync(at('.build'), at('dist'), { recursive: true, filter: hasSource });
}

if (['typescript', 'esbuild'].every((tool) => existsSync(at(`node_modules/${tool}`)))) {
  const { bundleCommand } = await import('./build/command.mjs');
  compile();
  const libraries = joinRuntime();
  writeLicences([...(await bundleCommand(libraries)), ...trimTypes()]);
  writeEntryPoints();
} else {
  buildElsewhere();
}
