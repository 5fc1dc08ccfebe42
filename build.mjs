// Compiles the source into dist/, and then moves the application to lib/application.js. Sentry
// hooks the class only in the file where stock Koa has it.

import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';

const FORWARD = "'use strict';\n\nmodule.exports = require('../../lib/application.js');\n";

const at = (file) => fileURLToPath(new URL(file, import.meta.url));
const [compiled, published] = [at('dist/lib/application.js'), at('lib/application.js')];

// The compiler writes again only what has changed.
if (!existsSync(published)) rmSync(at('dist/.tsbuildinfo'), { force: true });
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const { status } = spawnSync(process.execPath, [tsc, '--project', at('.')], { stdio: 'inherit' });

const code = existsSync(compiled) ? readFileSync(compiled, 'utf8') : FORWARD;
if (code !== FORWARD) {
  const fromDist = (_call, file) => `require("${posix.join('../dist/lib', file)}")`;
  writeFileSync(published, code.replace(/require\("(\.[^"]*)"\)/g, fromDist));
  writeFileSync(compiled, FORWARD);
}
process.exitCode = status ?? 1;
