import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, posix, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

// Files are named from the root of the repository, with forward slashes.

export const at = (file) => resolve(fileURLToPath(new URL('..', import.meta.url)), file);
export const read = (file) => readFileSync(at(file), 'utf8');
export const manifest = JSON.parse(read('package.json'));

export function write(file, text) {
  mkdirSync(dirname(at(file)), { recursive: true });
  writeFileSync(at(file), text);
}

export function filesIn(folder) {
  return readdirSync(at(folder), { withFileTypes: true })
    .flatMap((entry) => {
      const file = `${folder}/${entry.name}`;
      return entry.isDirectory() ? filesIn(file) : file;
    })
    .sort();
}

/** What the file `from` gives `require` to get the file `to`. */
export function specifier(from, to) {
  return posix.relative(posix.dirname(from), to).replace(/^(?!\.\.\/)/, './');
}

/** Writes a module that exports what `to` does, or what a call of that gives. */
export function forward(from, to, call = '') {
  write(from, `'use strict';\n\nmodule.exports = require('${specifier(from, to)}')${call};\n`);
}

/** Where the bundled copy of a library goes, less the extension. */
export const vendored = (name) => `dist/vendor/${name.replace('@', '').replaceAll('/', '-')}`;
