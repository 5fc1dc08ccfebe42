'use strict';

// Stands in for npm, pnpm and Yarn. `install` unpacks an empty package for each dependency but koa,
// and writes the ranges to the lock file. Each call is noted in $FAKE/calls, and runs $FAKE/hook.js.

const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const LOCKS = { npm: 'package-lock.json', pnpm: 'pnpm-lock.yaml', yarn: 'yarn.lock' };

const [manager, command, ...flags] = process.argv.slice(2);
const { dependencies, scripts } = JSON.parse(fs.readFileSync('package.json', 'utf8'));
const hook = path.join(process.env.FAKE, 'hook.js');
fs.appendFileSync(path.join(process.env.FAKE, 'calls'), `${process.argv.slice(2).join(' ')}\n`);

if (command === 'test') {
  process.exit(spawnSync(scripts.test, { shell: true, stdio: 'inherit' }).status ?? 1);
}
for (const [name, range] of Object.entries(dependencies)) {
  if (name === 'koa') continue;
  const folder = path.join('node_modules', name);
  const version = range.replace('^', '');
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, 'package.json'), JSON.stringify({ name, version }));
}
if (!flags.some((flag) => /^--no-(package-lock|lockfile)$/.test(flag))) {
  fs.writeFileSync(LOCKS[manager], `${JSON.stringify(dependencies)}\n`);
}
if (fs.existsSync(hook)) require(hook)(dependencies);
