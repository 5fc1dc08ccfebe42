'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');

const { exports: entryPoints, version } = require('../../package.json');
const { INSTALL_TIMEOUT, NAMES, Project, ROOT, installedFrom } = require('./support/projects');

// test/scripts/test-package.js has the other package managers, and the installs from git.
for (const name of NAMES) {
  describe(`the package, installed as ${name}`, function () {
    this.timeout(INSTALL_TIMEOUT);
    let project;

    before(async () => {
      project = await installedFrom.tarball(name);
    });

    it('leaves npm with no unmet or second peer', async () => {
      const copies = (await project.sh(`npm ls --all --parseable ${name}`)).trim().split(/\r?\n/);
      assert.deepEqual(copies, [project.path('node_modules', name)]);
    });

    it('serves generators and async middleware beside @koa/router 15', async () => {
      assert.deepEqual(await project.probe('mixed-app.js', name), [200, 'HELLO, ADA']);
    });

    it('gives the same to require and to import, at every entry point', async () => {
      assert.deepEqual(await project.probe('entry-points.mjs', name), {
        package: 'koexist',
        sameClass: true,
        main: ['HttpError', 'createHttpError', 'isHttpError'],
        compat: ['compose', 'convert', 'legacy', 'mixed', 'modern', 'toPromise'],
        testing: ['createContext', 'inject', 'rejected', 'resolved', 'run'],
        lib: { application: true, context: true, request: true, response: true },
      });
    });

    it('makes Mocha run generator tests', async () => {
      project.write(
        'a.test.js',
        "it('runs', function* () { console.log(yield Promise.resolve('It ran.')); });",
      );
      // This Mocha is the checkout's, and would look for a package name from there.
      project.write('setup.js', `require('${name}/mocha');`);
      const mocha = require.resolve('mocha10/bin/mocha.js');
      assert.match(await project.node(mocha, '--require', './setup.js', 'a.test.js'), /It ran\./);
    });

    it('has the command', async () => {
      assert.match(
        await project.sh('npx --no -- koexist --version'),
        new RegExp(`\\b${version}\\b`),
      );
    });
  });
}

describe('the tarball', function () {
  this.timeout(INSTALL_TIMEOUT);
  let project;
  const installed = (...parts) => project.path('node_modules/koa', ...parts);

  before(async () => {
    project = await installedFrom.tarball('koa');
  });

  it('holds no source, and the command only as a bundle', () => {
    const files = fs.readdirSync(installed(), { recursive: true });
    const unwanted = /(?<!\.d)\.ts$|^(build|docs|test)\b|compat.cli/;
    assert.deepEqual(
      files.filter((file) => unwanted.test(file) && !/^node_modules/.test(file)),
      [],
    );
  });

  it('has the licence of each library that is bundled', () => {
    const licences = fs.readFileSync(installed('dist/LICENSES.txt'), 'utf8');
    for (const name of ['@babel/parser', '@types/cookies', 'delegates', 'semver']) {
      assert.match(licences, new RegExp(`^${name} [\\d.]+\\n\\n[^]{0,400}Copyright`, 'm'));
    }
  });

  it('has every entry point where a tool that ignores exports looks for it', async () => {
    // Node ignores exports too, for a path.
    const script = `JSON.stringify(${JSON.stringify(Object.keys(entryPoints))}.filter((entry) =>
      require('./node_modules/koa' + entry.slice(1)) !== require('koa' + entry.slice(1))))`;
    assert.deepEqual(JSON.parse(await project.node('-p', script)), []);
  });
});

describe('an install that was not built', () => {
  let project;

  before(() => {
    project = new Project('unbuilt');
    for (const name of ['package.json', 'entries']) {
      fs.cpSync(path.join(ROOT, name), project.path('node_modules/koa', name), { recursive: true });
    }
  });

  for (const entry of [
    'koa',
    'koa/compat',
    'koa/testing',
    'koa/mocha',
    'koa/node-test',
    'koa/vitest',
  ]) {
    it(`says so at ${entry}`, () =>
      assert.rejects(project.node('-e', `require('${entry}')`), /koexist is not built/));
  }

  it('says so at the command', () =>
    assert.rejects(project.node('node_modules/koa/entries/command.js'), {
      code: 2,
      stderr: /^koexist is not built/,
    }));
});
