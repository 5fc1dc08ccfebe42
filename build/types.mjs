// Keeps the declarations that the entry points lead to, and frees them of large @types packages.

import { existsSync, rmSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { posix } from 'node:path';
import { at, filesIn, manifest, read, specifier, vendored, write } from './files.mjs';
import { writeOldTypes } from './old-types.mjs';

const IMPORT = /(?<=^(?:import|export) [^'"\n]*|\bimport\()['"]([^'"\n]+)['"](?=[;)])/gm;
const NODE_TYPES = '/// <reference types="node" />\n';
const NODE_GLOBAL = /\b(Buffer|BufferEncoding|NodeJS|URL|URLSearchParams|AbortSignal)\b/;

/** Returns the files that were copied from other packages. */
export function trimTypes() {
  const kept = new Set(
    Object.values(manifest.exports).flatMap(({ types }) => (types ? posix.normalize(types) : [])),
  );
  const copied = [];

  function copy(name) {
    const source = `node_modules/@types/${name}/index.d.ts`;
    copied.push(source);
    write(`${vendored(name)}.d.ts`, withoutExpress(read(source)).replace(NODE_TYPES, ''));
  }

  for (const file of kept) {
    const text = read(file).replace(IMPORT, (quoted, request) => {
      if (request.startsWith('.')) {
        const path = posix.join(file, '..', request.replace(/\.js$/, ''));
        kept.add(existsSync(at(`${path}.d.ts`)) ? `${path}.d.ts` : `${path}/index.d.ts`);
        return quoted;
      }
      if (isBuiltin(request) || `@types/${request}` in manifest.dependencies) return quoted;
      if (!kept.has(`${vendored(request)}.d.ts`)) copy(request);
      kept.add(`${vendored(request)}.d.ts`);
      return `'${specifier(file, vendored(request))}'`;
    });
    write(file, withOptionalNode(withPlainImports(text)));
  }

  for (const file of filesIn('dist')) {
    if (file.endsWith('.d.ts') && !kept.has(file)) rmSync(at(file));
  }
  writeOldTypes([...kept].map((file) => [file, read(file)]));
  return copied;
}

/** @types/cookies brings in all of Express's types, for two members that Koa has no use for. */
function withoutExpress(text) {
  return text.replace(/^.*\b(express|connect)( = require|\(keys).*\n/gm, '');
}

/** A default import needs `esModuleInterop`, and the prefix `node:` a recent @types/node. */
function withPlainImports(text) {
  return text
    .replace(/^import (?:type )?(\w+) from ('.+');/gm, 'import $1 = require($2);')
    .replace(IMPORT, (quoted) => quoted.replace('node:', ''));
}

/** In a project with no @types/node, Node's own types are then `any`, and not errors. */
function withOptionalNode(text) {
  const namesNode = (line) =>
    !/^\s*(\/\*|\*|\/\/ )/.test(line) &&
    (NODE_GLOBAL.test(line) || [...line.matchAll(IMPORT)].some(([, name]) => isBuiltin(name)));
  const marked = text.replace(/^.+/gm, (line) =>
    namesNode(line) ? `// @ts-ignore\n${line}` : line,
  );
  return marked === text ? text : `// @ts-ignore\n${NODE_TYPES}${marked}`;
}
