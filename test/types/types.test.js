'use strict';

// Compiles the fixtures against the installed package. They import it as "PACKAGE", and a line that
// must not compile ends in the code of its error.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');

const { INSTALL_TIMEOUT, NAMES, installedFrom } = require('../package/support/projects');

const FIXTURES = path.join(__dirname, 'fixtures');
const fixtures = fs.readdirSync(FIXTURES);
const read = (file) => fs.readFileSync(path.join(FIXTURES, file), 'utf8');

const SETTINGS = { strict: true, target: 'es2022', lib: ['es2022'], types: ['node'], noEmit: true };
const COMPILERS = Object.keys(require('./compilers/package.json').devDependencies);

/** A fixture named `*.as-koa.ts` or `*.as-koexist.ts` holds under that name alone. */
const holdsFor = (name) => (file) => (/\.as-(\w+)\./.exec(file)?.[1] ?? name) === name;

function expectedErrors(file) {
  const codes = read(file)
    .split('\n')
    .map((line) => /\/\/ error (TS\d+)/.exec(line)?.[1]);
  return codes.flatMap((code, index) => (code ? [`${index + 1}: ${code}`] : []));
}

function compile(project, files, settings) {
  const ts = require('typescript');
  const json = { ...SETTINGS, ...settings };
  const { options } = ts.convertCompilerOptionsFromJson(json, project.folder);
  const host = Object.assign(ts.createCompilerHost(options), {
    getCurrentDirectory: () => project.folder,
  });
  const program = ts.createProgram(
    files.map((file) => project.path(file)),
    options,
    host,
  );

  function assertErrors(source, expected) {
    const found = [
      ...program.getSyntacticDiagnostics(source),
      ...program.getSemanticDiagnostics(source),
    ];
    const lineOf = ({ start }) => source.getLineAndCharacterOfPosition(start).line + 1;
    const errors = found.map((error) => `${lineOf(error)}: TS${error.code}`);
    assert.deepEqual(
      errors,
      expected,
      `Expected [${expected}], and got:\n${ts.formatDiagnostics(found, host)}`,
    );
  }
  return { program, assertErrors };
}

/** The place of each error that a compiler's own command finds, but for those of other packages. */
async function errorsUnder(compiler, project, name, files) {
  const compilerOptions = { ...SETTINGS, module: 'node16' };
  project.write('tsconfig.compilers.json', JSON.stringify({ compilerOptions, files }));
  const tsc = path.join(__dirname, 'compilers/node_modules', compiler, 'bin/tsc');
  const output = await project
    .node(tsc, '--project', 'tsconfig.compilers.json', '--pretty', 'false')
    .catch(({ stdout, stderr }) => stdout + stderr);
  const places = [...output.matchAll(/^(\S.*?)\((\d+),\d+\): error/gm)]
    .map(([, file, line]) => `${file}:${line}`)
    .filter((place) => !place.includes('node_modules/') || place.includes(`node_modules/${name}/`));
  return { output, places };
}

for (const name of NAMES) {
  describe(`the types, installed as ${name}`, function () {
    this.timeout(INSTALL_TIMEOUT);
    const files = fixtures.filter(holdsFor(name));
    let project;
    let compiled;

    before(async () => {
      project = await installedFrom.tarball(name);
      for (const file of files) project.write(file, read(file).replaceAll('PACKAGE', name));
      compiled = compile(project, files, { module: 'node16' });
    });

    after(() => (compiled = undefined));

    for (const file of files) {
      it(file, () =>
        compiled.assertErrors(
          compiled.program.getSourceFile(project.path(file)),
          expectedErrors(file),
        ),
      );
    }

    it('compile without skipLibCheck', () => {
      const own = compiled.program
        .getSourceFiles()
        .filter(({ fileName }) => fileName.includes(`/node_modules/${name}/dist/`));
      assert.ok(own.length > 0);
      for (const source of own) compiled.assertErrors(source, []);
    });

    // Each version has its own code for some errors, so only their lines are compared.
    for (const compiler of COMPILERS) {
      it(`hold on ${compiler}`, async () => {
        const expected = files.flatMap((file) =>
          expectedErrors(file).map((error) => `${file}:${parseInt(error)}`),
        );
        const { output, places } = await errorsUnder(compiler, project, name, files);
        assert.deepEqual(places.sort(), expected.sort(), output);
      });
    }

    it('are found by the older module resolution', () => {
      const settings = {
        module: 'commonjs',
        moduleResolution: 'node10',
        ignoreDeprecations: '6.0',
      };
      const { program, assertErrors } = compile(project, ['entry-points.ts'], settings);
      assertErrors(program.getSourceFile(project.path('entry-points.ts')), []);
    });
  });
}
