// Compiles the source, and lays the result out as it is published:
//
//   lib/application.js   the class, in the one file where Sentry hooks it
//   dist/runtime.js      every module that the class loads: as files, they take a third longer
//   dist/                the rest, with a file that forwards to each module that has moved

import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { posix, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const APPLICATION = 'lib/application';
/** The recorder is loaded only under `koexist trace`, and finds files by its own place. */
const STAYS = /\/recorder$/;
const RELATIVE_REQUIRE = /require\(['"](\.[^'"]*)['"]\)/g;

const at = (file) => fileURLToPath(new URL(file, import.meta.url));
const write = (file, code) => writeFileSync(at(file), code);

/** The compiled code of a module, with `load(name)` in place of each require of another. */
function codeOf(name, load) {
  const code = readFileSync(at(`.build/${name}.js`), 'utf8');
  return code.replace(RELATIVE_REQUIRE, (_call, to) => {
    const target = posix.join(name, '..', to);
    return load(existsSync(at(`${target}.ts`)) ? target : `${target}/index`);
  });
}

function forward(name, file, call = '') {
  const to = posix.relative(posix.dirname(`dist/${name}`), file);
  write(`dist/${name}.js`, `'use strict';\n\nmodule.exports = require('${to}')${call};\n`);
}

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const { status } = spawnSync(process.execPath, [tsc, '--project', at('.')], { stdio: 'inherit' });
if (status !== 0) process.exit(status ?? 1);
rmSync(at('dist'), { recursive: true, force: true });
// The compiler leaves behind what it made of a file that has since gone.
const hasSource = (file) =>
  existsSync(at(relative(at('.build'), file).replace(/\.(d\.ts|js)$/, '.ts')));
cpSync(at('.build'), at('dist'), { recursive: true, filter: hasSource });

const joined = new Set();
const join = (name) => joined.add(name) && `('${name}')`;
write(
  `${APPLICATION}.js`,
  codeOf(APPLICATION, (name) => `require('../dist/runtime.js')${join(name)}`),
);
forward(APPLICATION, `${APPLICATION}.js`);

let modules = '';
for (const name of joined) {
  const code = codeOf(name, (to) =>
    STAYS.test(to) ? `require('./${to}.js')` : `__load${join(to)}`,
  );
  modules += `'${name}': (function (module, exports) {\n${code}}),\n\n`;
  forward(name, 'dist/runtime.js', `('${name}')`);
}
write(
  'dist/runtime.js',
  `'use strict';

const loaded = new Map();

function __load(name) {
  if (!loaded.has(name)) {
    const module = { exports: {} };
    loaded.set(name, module);
    MODULES[name](module, module.exports);
  }
  return loaded.get(name).exports;
}

const MODULES = {\n${modules}};

module.exports = __load;
`,
);
