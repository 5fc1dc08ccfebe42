'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');

const { version } = require('../../package.json');
const { INSTALL_TIMEOUT, NAMES, installedFrom } = require('./support/projects');

// A git install builds the package, which is slow, so it is tried under the harder name alone.
const INSTALLS = [...NAMES.map((name) => [name, 'tarball']), ['koa', 'git']];

for (const [name, source] of INSTALLS) {
  describe(`the package, installed as ${name} (${source})`, function () {
    this.timeout(INSTALL_TIMEOUT);
    let project;

    before(async () => {
      project = await installedFrom[source](name);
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

  it('holds the build, the licence and the README, and no more', async () => {
    const project = await installedFrom.tarball('koa');
    const files = fs.readdirSync(project.path('node_modules/koa'));
    assert.deepEqual(files.filter((file) => file !== 'node_modules').sort(), [
      'LICENSE',
      'README.md',
      'dist',
      'lib',
      'package.json',
    ]);
    assert.deepEqual(fs.readdirSync(project.path('node_modules/koa/lib')), ['application.js']);
  });
});
