'use strict';

// Swaps the package into a Koa 2 project that has an old compiler and the @types of its day.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');

const { INSTALL_TIMEOUT, Project, SOURCES } = require('../../package/support/projects');
const { errorsUnder } = require('../support/compile');

/** 4.9 is the last to get dist/old-types, and 5.0 the first to get the main types. */
const DAYS = {
  'typescript3.6': '2019-09-20',
  'typescript4.2': '2021-04-01',
  'typescript4.9': '2023-01-01',
  'typescript5.0': '2023-04-01',
};
const TYPES = [
  'node',
  'koa',
  'koa-bodyparser',
  'koa-mount',
  'koa-router',
  'koa-session',
  'koa-static',
];
const SETTINGS = { strict: true, target: 'es2017', module: 'commonjs', skipDefaultLibCheck: true };
const INTEROP = { esModuleInterop: true, skipLibCheck: true };

const STOCK = ['app.ts', 'loose.ts'];
const ALL = [...STOCK, 'entry-points.ts', 'mixed.ts'];
const read = (file) => fs.readFileSync(path.join(__dirname, 'fixtures', file), 'utf8');

const markedIn = (file) =>
  read(file)
    .split('\n')
    .flatMap((line, index) => (line.endsWith('// error') ? `${file}:${index + 1}` : []));

for (const [compiler, day] of Object.entries(DAYS)) {
  describe(`the types on ${compiler}, with the @types of ${day}`, function () {
    this.timeout(INSTALL_TIMEOUT);
    const variants = {
      'by default': {},
      'with esModuleInterop and skipLibCheck': INTEROP,
      ...(compiler >= 'typescript4.7' && { 'through exports': { ...INTEROP, module: 'node16' } }),
    };
    const onStock = {};
    let project;

    function compile(files, settings) {
      for (const file of files) {
        const text = read(file);
        project.write(file, settings.esModuleInterop ? text.replaceAll('* as ', '') : text);
      }
      return errorsUnder(compiler, project, files, { ...SETTINGS, ...settings });
    }

    async function assertMarkedErrors(files, settings, allowed = []) {
      const { output, places } = await compile(files, settings);
      const found = new Set(places.filter((place) => !allowed.includes(place)));
      assert.deepEqual([...found].sort(), files.flatMap(markedIn).sort(), output);
    }

    before(async () => {
      project = new Project(compiler);
      const types = TYPES.map((name) => `@types/${name}`).join(' ');
      await project.sh(`npm install --before ${day} ${types}`);
      for (const [title, settings] of Object.entries(variants)) {
        const { output, places } = await compile(STOCK, settings);
        assert.deepEqual(
          places.filter((place) => !place.startsWith('loose.ts:')),
          [],
          output,
        );
        onStock[title] = places;
      }
      await project.sh(`npm install "koa@${await SOURCES.tarball()}"`);
    });

    for (const [title, settings] of Object.entries(variants)) {
      it(`take what stock Koa took, and cover each entry point, ${title}`, () =>
        assertMarkedErrors(ALL, settings, onStock[title]));
    }

    it('need no @types/koa', async () => {
      fs.rmSync(project.path('node_modules/@types/koa'), { recursive: true });
      await assertMarkedErrors(['entry-points.ts'], { types: [] });
    });
  });
}
