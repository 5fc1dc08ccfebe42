'use strict';

const path = require('node:path');

/** Runs the command of a compiler from ../compilers. A place is `file:line`, or a whole message. */
async function errorsUnder(compiler, project, files, settings) {
  const compilerOptions = { ...settings, noEmit: true };
  project.write('tsconfig.compilers.json', JSON.stringify({ compilerOptions, files }));
  const tsc = path.join(__dirname, '../compilers/node_modules', compiler, 'bin/tsc');
  const output = await project
    .node(tsc, '--project', 'tsconfig.compilers.json', '--pretty', 'false')
    .catch(({ stdout, stderr }) => stdout + stderr);
  const places = [...output.matchAll(/^(?:(\S.*?)\((\d+),\d+\): )?error .*/gm)].map(
    ([message, file, line]) => (file ? `${file}:${line}` : message),
  );
  return { output, places };
}

module.exports = { errorsUnder };
