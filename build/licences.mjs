import { readdirSync } from 'node:fs';
import { at, read, write } from './files.mjs';

const PACKAGE = /^.*node_modules\/(@[^/]+\/)?[^/]+/;

/** Writes the licence of each package that one of these bundled files is from. */
export function writeLicences(files) {
  const folders = new Set(files.flatMap((file) => PACKAGE.exec(file)?.[0] ?? []));
  const notices = [...folders].map((folder) => {
    const { name, version } = JSON.parse(read(`${folder}/package.json`));
    const licence = readdirSync(at(folder)).find((file) => /^licen[cs]e/i.test(file));
    if (!licence) throw new Error(`${name} has no licence file, so it cannot be bundled.`);
    return `${name} ${version}\n\n${read(`${folder}/${licence}`).trim()}\n`;
  });
  write('dist/LICENSES.txt', notices.sort().join(`\n${'-'.repeat(80)}\n\n`));
}
