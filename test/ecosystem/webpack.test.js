'use strict';

const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { promisify } = require('node:util');

const NEIGHBOURS = ['koa-mount', 'koa-mount1', 'koa-router5', 'koa-router7'];

/** The fixture, in a project whose `koa` is this checkout's build. */
function install(folder) {
  const link = (name, target) =>
    fs.symlinkSync(target, path.join(folder, 'node_modules', name), 'junction');
  fs.mkdirSync(path.join(folder, 'node_modules'), { recursive: true });
  link('koa', path.join(__dirname, '../..'));
  for (const name of NEIGHBOURS) link(name, path.join(__dirname, 'node_modules', name));
  fs.copyFileSync(path.join(__dirname, 'fixtures/bundled.js'), path.join(folder, 'app.js'));
}

async function run(file) {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [file], {
    timeout: 30_000,
  });
  return { answers: JSON.parse(stdout), log: stderr.replace(/\(node:\d+\)/g, '') };
}

describe("an app that is bundled with webpack's production defaults", function () {
  this.timeout(5 * 60_000);
  let folder;
  let stats;

  before(async () => {
    folder = fs.mkdtempSync(path.join(os.tmpdir(), 'koexist-webpack-'));
    install(path.join(folder, 'source'));
    stats = await promisify(require('webpack'))({
      mode: 'production',
      target: 'node',
      context: path.join(folder, 'source'),
      entry: './app.js',
      // koa-router 7 brings this package, which warns on stock Koa too.
      ignoreWarnings: [{ module: /any-promise/ }],
      // Outside the project, the bundle has no node_modules to fall back on.
      output: { path: path.join(folder, 'bundle') },
    });
  });

  after(() => fs.rmSync(folder, { recursive: true, force: true }));

  it('builds with no error or warning', () => {
    const { errors, warnings } = stats.toJson('errors-warnings');
    assert.deepEqual([...errors, ...warnings], []);
  });

  it('answers as it does unbundled', async () => {
    const source = await run(path.join(folder, 'source/app.js'));
    assert.equal(source.answers['GET /stream?a=1&a=2 in mode 1'].body, 'one two');
    assert.equal(source.answers['GET /five/guarded?key=1 in mode 1'].body, 'secret');
    assert.deepEqual(await run(path.join(folder, 'bundle/main.js')), source);
  });
});
