import fs from 'node:fs';
import path from 'node:path';
import { remove } from '../../project/disk';

/** Where npm moves a package that it replaces. It trips over one that it left there. */
const RETIRED = /^\..+-[a-z0-9]{8}$/i;

/**
 * Removes what an `npm install` that was cut short may have half unpacked: npm takes any folder
 * with the right package.json for a whole package.
 */
export function clearDebris(modules: string, since: number): void {
  if (!fs.lstatSync(modules, { throwIfNoEntry: false })?.isDirectory()) return;
  // npm writes this last, so a newer one shows that an install has run to its end since.
  const record = fs.statSync(path.join(modules, '.package-lock.json'), { throwIfNoEntry: false });
  if (record && record.mtimeMs > since) return;
  for (const entry of fs.readdirSync(modules, { withFileTypes: true })) {
    const folder = path.join(modules, entry.name);
    if (RETIRED.test(entry.name)) remove(folder);
    else if (!entry.isDirectory() || entry.name.startsWith('.')) continue;
    else if (entry.name.startsWith('@')) clearDebris(folder, since);
    else if (fs.statSync(folder).mtimeMs >= since) remove(folder);
    else clearDebris(path.join(folder, 'node_modules'), since);
  }
}
