'use strict';

// Makes a fresh clone ready: installs the root, builds it, and installs each folder named on the
// command line. A folder whose install is newer than its lock file is left alone.

const { execSync } = require('node:child_process');
const { statSync } = require('node:fs');
const path = require('node:path');

const root = path.join(__dirname, '../..');
const modified = (...parts) =>
  statSync(path.join(...parts), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function install(folder) {
  const cwd = path.join(root, folder);
  if (modified(cwd, 'node_modules/.package-lock.json') >= modified(cwd, 'package-lock.json'))
    return;
  console.log(`Installing ${path.relative(root, path.join(cwd, 'package.json'))}`);
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { cwd, stdio: 'inherit' });
}

install('.');
execSync('npm run --silent build', { cwd: root, stdio: 'inherit' });
process.argv.slice(2).forEach(install);
