import fs from 'node:fs';
import path from 'node:path';
import { isSource } from '../../../project/discover';

const SKIPPED = /^(node_modules|bower_components|\.git|\.yarn|\.koexist|\.nyc_output|coverage)$/;
/** What can name a module to load, besides source files. Prose and lock files cannot. */
const CONFIGURATION =
  /^(Makefile|Dockerfile|Procfile|Jenkinsfile|\.[\w-]+rc)$|\.(opts|mk|sh|bat|cmd|ps1|ya?ml|jsonc?|json5|toml|coffee|ls)$/i;
const LOCK_FILE = /^(package-lock|npm-shrinkwrap|pnpm-lock)\./;
const LARGEST = 2 ** 20;

export interface Texts {
  sources: string[];
  configuration: string[];
}

/** Every file under a folder that could load a package, whether or not git ignores it. */
export function textsUnder(
  folder: string,
  found: Texts = { sources: [], configuration: [] },
): Texts {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory() && !SKIPPED.test(entry.name) && isReadable(file))
      textsUnder(file, found);
    if (!entry.isFile() || LOCK_FILE.test(entry.name) || !isReadable(file)) continue;
    const isConfiguration = CONFIGURATION.test(entry.name) || entry.name.startsWith('.mocharc');
    if (isConfiguration && fs.statSync(file).size < LARGEST) found.configuration.push(file);
    else if (isSource(file)) found.sources.push(file);
  }
  return found;
}

function isReadable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.R_OK);
    return true;
  } catch {
    return false;
  }
}
