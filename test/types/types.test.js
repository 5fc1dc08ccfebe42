'use strict';

// Compiles the fixtures against the installed package. They import it as "PACKAGE", and a line that
// must not compile ends in the code of its error.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');

const { INSTALL_TIMEOUT, NAMES, installedFrom } = require('../package/support/projects');
const { errorsUnder } = require('./support/compile');

const FIXTURES = path.join(__dirname, 'fixtures');
const fixtures = fs.readdirSync(FIXTURES);
const read = (file) => fs.readFileSync(path.join(FIXTURES, file), 'utf8');

const SETTINGS = { strict: true, target: 'es2022', lib: ['es2022'], types: ['node'], noEmit: true };
// The older ones cannot read today's @types/node, so ./old has fixtures of their own.
const COMPILERS = ['typescript5', 'typescript7'];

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
        const settings = { ...SETTINGS, module: 'node16' };
        const { output, places } = await errorsUnder(compiler, project, files, settings);
        const own = places.filter(
          (place) => !place.includes('node_modules/') || place.includes(`node_modules/${name}/`),
        );
        assert.deepEqual(own.sort(), expected.sort(), output);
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
