import assert from 'node:assert/strict';
import fs from 'node:fs';
import { lines, projects } from '../project';
import { ENCODINGS } from './encodings';

describe('koexist check: files as people have them', () => {
  const project = projects();
  const CODE = lines(
    '',
    "var app = require('koa')();",
    'app.use(function* back(next) {',
    "  this.redirect('back');",
    '});',
  );

  it('finds the same in each as in a clean file', () => {
    const forms = {
      'clean.js': CODE,
      'shebang.js': `#!/usr/bin/env node${CODE}`,
      'shebang after a BOM.js': `\ufeff#!/usr/bin/env node${CODE}`,
      'bin/no-extension': `#!/usr/bin/env node${CODE}`,
      'sloppy.js': `with (Math) { var yield = 010, package; }${CODE}`,
      'returns.js': `if (!module.parent) return;${CODE}`,
      'mes vidéos/日本 語.js': CODE,
      ...Object.fromEntries(
        Object.entries(ENCODINGS).map(([name, encode]) => [`${name}.js`, encode(CODE)]),
      ),
    };
    const app = project(forms).link('bin/loop', '..').link('self.js', 'self.js');
    const { findings } = app.check();
    const inFile = (name: string) =>
      findings.filter(({ path }) => path === name).map((found) => ({ ...found, path: '' }));

    assert.deepEqual(
      inFile('clean.js').map(({ line }) => line),
      [2, 3, 4],
    );
    for (const name of Object.keys(forms)) assert.deepEqual(inFile(name), inFile('clean.js'), name);
    assert.equal(findings.length, 3 * Object.keys(forms).length);
  });

  it('names each file that it cannot read, goes on, and exits with 2', () => {
    const { status, findings } = project({
      'a-broken.js': lines('a;', 'b(;'),
      'b-deep.js': lines('', '', `a${'.b'.repeat(500)}`),
      'c-large.js': ' '.repeat(3 * 2 ** 20),
      'd/package.json': '{,}',
      'd/good.js': CODE,
    }).check();
    const unreadable = findings.filter(({ id }) => id === 'unreadable');
    const expected = [
      /^a-broken\.js:2 It does not parse/,
      /^b-deep\.js:3 .* limit of 400 levels/,
      /^c-large\.js:1 .* limit of 2 MB/,
      /^d\/package\.json:1 Cannot read/,
    ];
    assert.equal(unreadable.length, expected.length);
    unreadable.forEach(({ path, line, fix }, i) =>
      assert.match(`${path}:${line} ${fix}`, expected[i]),
    );
    assert.deepEqual([status, findings.length], [2, 7]);
  });

  it('analyses code that nests just within the limit', () => {
    const { found } = project({
      'chain.js': `${CODE}app${'.use(a)'.repeat(190)};`,
      'blocks.js': `${CODE}${'if (a) {'.repeat(190)}${'}'.repeat(190)}`,
      'sum.js': `${CODE}var b = a${' + a'.repeat(390)};`,
    }).check();
    assert.equal(found.length, 9);
  });

  it('runs none of the code', () => {
    const run = "require('fs').writeFileSync('ran', '');";
    const app = project({
      'package.json': '{ "dependencies": { "koa-own": "1" } }',
      'node_modules/koa-own/package.json': '{}',
      'node_modules/koa-own/index.js': run,
      'babel.config.js': run,
      'app.js': `${run} require('koa-own');`,
    });
    assert.equal(app.check().status, 0);
    assert.equal(fs.existsSync(app.path('ran')), false);
  });
});
