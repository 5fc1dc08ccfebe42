'use strict';

const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { asNyc } = require('../../compat/cli/packages/recipes/istanbul-commands');
const { original, upgraded } = require('./support/app');

describe('the recipe for istanbul', () => {
  const app = {
    dependencies: { istanbul: '^0.4.5' },
    manifest: { scripts: { test: 'node node_modules/istanbul/lib/cli.js cover test/run.js -- 2' } },
    files: {
      '.gitignore': 'coverage',
      'app.js': [
        "const Koa = require('koa');",
        'const app = module.exports = new Koa();',
        'app.use(function* () {',
        "  this.body = 'never asked for';",
        '});',
        'app.double = (number) => 2 * number;',
      ].join('\n'),
      'test/run.js': "console.log('gives', require('../app').double(process.argv[2]));",
    },
  };

  function coverageOf({ root, files }) {
    const { test } = JSON.parse(files['package.json']).scripts;
    const { stdout, status } = spawnSync(test, { cwd: root, shell: true, encoding: 'utf8' });
    const lcov = fs.readFileSync(path.join(root, 'coverage/lcov.info'), 'utf8');
    return [status, /gives \d/.exec(stdout)[0], /Lines .*%/.exec(stdout)[0], lcov.match(/^DA.*/gm)];
  }

  it('covers the async code as istanbul covered the generators', () => {
    const after = upgraded(app);
    assert.match(after.files['app.js'], /async/);
    assert.deepEqual(coverageOf(after), coverageOf(original(app)));
    assert.equal(after.files['.gitignore'], 'coverage\n.nyc_output\n');
    assert.equal(after.manifest.dependencies.istanbul, undefined);
  });

  it('keeps an istanbul that the code imports, and names its settings', () => {
    const files = { 'gulpfile.js': "require('istanbul');", '.istanbul.yml': 'verbose: true' };
    const { manifest, differences } = upgraded({ ...app, files });
    assert.equal(manifest.dependencies.istanbul, '^0.4.5');
    assert.match(differences.join('\n'), /\.nycrc\.yml.*\nistanbul stays/);
  });

  const USUAL = 'nyc --reporter=lcov --reporter=text-summary';
  const COMMANDS = [
    ['istanbul cover _mocha', `${USUAL} _mocha`],
    ['istanbul test -- _mocha', `${USUAL} _mocha`, /always gather/],
    ['A=1 istanbul cover _mocha test/* && echo done', `A=1 ${USUAL} _mocha test/* && echo done`],
    [
      '\t.bin/istanbul cover --preserve-comments \\\n\t.bin/_mocha --report lcovonly \\\n\t-- -R dot \\\n\t$(ALL)\nnext:',
      '\t.bin/nyc --reporter=lcovonly --reporter=text-summary .bin/_mocha -R dot \\\n\t$(ALL)\nnext:',
    ],
    [
      "istanbul cover --print none -x 'a b/**' --dir=out --include-all-sources _mocha",
      `nyc --reporter=lcov --exclude='a b/**' --report-dir=out --all --exclude="**/{test,tests}/**" _mocha`,
    ],
    ['istanbul cover --config x.yml _mocha', `${USUAL} _mocha`, /--config/],
    ['istanbul report text-lcov | coveralls', 'nyc report --reporter=text-lcov | coveralls'],
    ['istanbul check-coverage --branches 80', 'nyc check-coverage --branches=80 --lines=0'],
    ['babel-istanbul cover _mocha', 'babel-istanbul cover _mocha'],
  ];
  for (const [before, after, note = /^$/] of COMMANDS) {
    it(`says ${JSON.stringify(before)} in nyc's words`, () => {
      const notes = [];
      assert.equal(
        asNyc(before, (text) => notes.push(text)),
        after,
      );
      assert.match(notes.join(), note);
    });
  }
});
