// Bundles the command with its libraries, which as packages would be most of the install. One file
// is also read all at once, so `upgrade` goes on after an install has replaced it.

import { build } from 'esbuild';
import { relative, sep } from 'node:path';
import { at, filesIn, forward, read, specifier, vendored } from './files.mjs';

const COMMAND = 'dist/cli.js';
const PACKAGES = 'compat/cli/packages';
const FINDS_FILES = /\b(__dirname|require\.resolve)\b/;
const BABEL_NAMES = /(?<=import \{)[^}]*(?=\} from '@babel\/types')/g;

const OPTIONS = {
  absWorkingDir: at('.'),
  bundle: true,
  platform: 'node',
  target: 'node18',
  minify: true,
  lineLimit: 500,
  legalComments: 'none',
  banner: { js: '// The licences of the libraries in this file are in dist/LICENSES.txt.' },
  metafile: true,
};

/**
 * `libraries` are those that an app or the tracer loads. Each gets a file, which the command shares.
 * Returns the files that went in.
 */
export async function bundleCommand(libraries) {
  const results = await Promise.all([
    build({
      ...OPTIONS,
      entryPoints: ['compat/cli/main.ts'],
      outfile: COMMAND,
      plugins: [listEntries, bindBabelTypes, leaveOut(libraries)],
    }),
    ...libraries.map((name) =>
      build({ ...OPTIONS, entryPoints: [name], outfile: `${vendored(name)}.js` }),
    ),
  ]);
  forward('dist/compat/cli/main.js', COMMAND);
  return results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
}

/** Puts a list in the place of the module that reads the folder of entries. */
const listEntries = {
  name: 'list-entries',
  setup({ onLoad }) {
    onLoad({ filter: /[\\/]packages[\\/]entry-files\.ts$/ }, () => {
      const lines = filesIn(`${PACKAGES}/entries`)
        .map((file) => file.slice(`${PACKAGES}/entries/`.length, -'.ts'.length))
        .map((name) => `['${name}', () => require('./entries/${name}.ts').entry],`);
      return { contents: `exports.ENTRY_FILES = new Map([${lines.join('\n')}]);` };
    });
  },
};

/** Binds the names of @babel/types once. esbuild would copy all its getters for each importer. */
const bindBabelTypes = {
  name: 'bind-babel-types',
  setup({ onResolve, onLoad }) {
    const namespace = 'bound';
    onResolve({ filter: /^@babel\/types$/ }, ({ path, kind }) =>
      kind === 'import-statement' ? { path, namespace } : undefined,
    );
    onLoad({ filter: /./, namespace }, ({ path }) => {
      const sources = filesIn('compat').filter((file) => file.endsWith('.ts'));
      const lists = sources.flatMap((file) => read(file).match(BABEL_NAMES) ?? []);
      const names = new Set(
        lists.flatMap((list) => list.match(/(?<=(^|,)\s*)(?!type\b)\w+/g) ?? []),
      );
      const bindings = [...names].map((name) => `export const ${name} = all.${name};`);
      return {
        contents: `const all = require('${path}');${bindings.join('')}`,
        resolveDir: at('.'),
      };
    });
  },
};

const leaveOut = (libraries) => ({
  name: 'leave-out',
  setup({ onResolve }) {
    const external = (file) => ({ path: specifier(COMMAND, file), external: true });

    onResolve({ filter: /^[\w@]/ }, ({ path }) =>
      libraries.includes(path) ? external(`${vendored(path)}.js`) : undefined,
    );
    // A module of the tracer that finds files by its own place has to stay there.
    const tracer = filesIn('compat/trace').map((file) => file.slice(0, -'.ts'.length));
    const staying = tracer.filter((name) => FINDS_FILES.test(read(`${name}.ts`)));
    onResolve({ filter: /^\./ }, ({ path, resolveDir }) => {
      const name = relative(at('.'), `${resolveDir}/${path}`).replaceAll(sep, '/');
      return staying.includes(name) ? external(`dist/${name}.js`) : undefined;
    });
  },
});
