import { posix } from 'node:path';
import { forward, manifest } from './files.mjs';

/** Where a tool that ignores `exports` looks for each entry point, and the file that it is. */
const ENTRY_POINTS = Object.entries(manifest.exports)
  .filter(([path, target]) => target.default && path !== '.' && !path.endsWith('.js'))
  .map(([path, target]) => [
    posix.normalize(path.startsWith('./lib/') ? `${path}.js` : `${path}/index.js`),
    posix.normalize(target.default),
  ]);

/** All that the build writes, of what is published. */
export const OUTPUTS = ['dist', ...ENTRY_POINTS.map(([file]) => file)];

export function writeEntryPoints() {
  for (const [file, target] of ENTRY_POINTS) if (file !== target) forward(file, target);
}
