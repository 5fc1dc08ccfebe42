// The ESLint rule that keeps imports running one way. Imports of types count too.

import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const ROOT = fileURLToPath(new URL('.', import.meta.url));

const nameOf = (file) => path.relative(ROOT, file).replaceAll(path.sep, '/');
const isIn = (folder, file) => nameOf(file).startsWith(`${folder}/`);

/** Each import of a file of the project, with its offset. */
function importsOf(file, text = readFileSync(file, 'utf8')) {
  return ts.preProcessFile(text, true, true).importedFiles.flatMap(({ fileName, pos }) => {
    const stem = path.resolve(path.dirname(file), fileName);
    const target =
      fileName.startsWith('.') && [`${stem}.ts`, path.join(stem, 'index.ts')].find(existsSync);
    return target ? [{ target, pos }] : [];
  });
}

const known = new Map();

/** The files through which `from` comes to import `to`, if it does. */
function wayBetween(from, to) {
  const ways = new Map([[from, [from]]]);
  for (const [file, way] of ways) {
    if (file === to) return way;
    if (!known.has(file)) known.set(file, importsOf(file));
    for (const { target } of known.get(file))
      if (!ways.has(target)) ways.set(target, [...way, target]);
  }
}

function faultOf(file, target, { walkers }) {
  if (isIn('compat/cli', target) && !isIn('compat/cli', file)) {
    return 'Nothing outside compat/cli may import it: an app must not load the command.';
  }
  if (isIn('lib', target) && isIn('compat', file)) {
    return 'compat/ must not import lib/: it has to work on stock Koa too.';
  }
  const folder = path.dirname(file);
  const mayCircle = path.dirname(target) === folder && walkers.includes(nameOf(folder));
  const way = mayCircle ? undefined : wayBetween(target, file);
  return way && `This import makes a circle: ${[file, ...way].map(nameOf).join(' > ')}.`;
}

export const oneWay = {
  // `walkers` lists the folders whose files may import each other in a circle.
  meta: { schema: [{ type: 'object', properties: { walkers: { type: 'array' } } }] },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, options } = context;
      for (const { target, pos } of importsOf(filename, sourceCode.text)) {
        const message = faultOf(filename, target, options[0]);
        if (message) context.report({ loc: sourceCode.getLocFromIndex(pos), message });
      }
    },
  }),
};
