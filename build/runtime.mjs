// Joins every module that the class loads into one file: as files, they take a third longer.

import { existsSync, rmSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import { at, filesIn, forward, manifest, read, specifier, vendored, write } from './files.mjs';

/** The class has a file of its own, the only one in which Sentry hooks it. */
const APPLICATION = 'lib/application';
const RUNTIME = 'dist/runtime.js';
/** The recorder is loaded only under `koexist trace`, and finds files by its own place. */
const STAYS = /\/recorder$/;
/** One after a backquote is in a comment or a message. */
const REQUIRE = /(?<!`)\brequire\(['"]([\w@.][\w@./:-]*)['"]\)/g;

const isCommand = (name) => name.startsWith('compat/cli/');

/** Returns the libraries that these modules need, and that are not dependencies. */
export function joinRuntime() {
  const joined = new Set();
  const libraries = new Set();

  /** The compiled code of a module, for the place `file`. */
  function link(name, file) {
    const load = (target) => `require('${specifier(file, target)}')`;
    const joins = !file.startsWith(`dist/${name}`);

    return read(`.build/${name}.js`).replace(REQUIRE, (call, request) => {
      if (request.startsWith('.')) {
        const target = moduleAt(posix.join(name, '..', request));
        if (!target) return call;
        if (joins && !STAYS.test(target)) joined.add(target);
        if (!joined.has(target)) return load(`dist/${target}.js`);
        return `${file === RUNTIME ? '__load' : load(RUNTIME)}('${target}')`;
      }
      if (isCommand(name) || request in manifest.dependencies) return call;
      if (isBuiltin(request)) return withoutPrefix(call, request);
      libraries.add(request);
      return load(`${vendored(request)}.js`);
    });
  }

  write(`${APPLICATION}.js`, link(APPLICATION, `${APPLICATION}.js`));
  let modules = '';
  for (const name of joined) {
    modules += `'${name}': (function (module, exports) {\n${link(name, RUNTIME)}}),\n\n`;
  }
  write(RUNTIME, loader(modules));

  const exported = JSON.stringify(manifest.exports);
  for (const file of filesIn('dist').filter((each) => each.endsWith('.js') && each !== RUNTIME)) {
    const name = file.slice('dist/'.length, -'.js'.length);
    if (name === APPLICATION) forward(file, `${APPLICATION}.js`);
    else if (!joined.has(name)) write(file, link(name, file));
    else if (exported.includes(file)) forward(file, RUNTIME, `('${name}')`);
    else rmSync(at(file));
  }
  return [...libraries];
}

function moduleAt(path) {
  const name = path.replace(/\.js$/, '');
  return [name, `${name}/index`].find((each) => existsSync(at(`${each}.ts`)));
}

/** Jest before 27.1 takes `node:events` for a file. */
function withoutPrefix(call, request) {
  const name = request.replace('node:', '');
  return isBuiltin(name) ? `require('${name}')` : call;
}

function loader(modules) {
  return `'use strict';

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
`;
}
