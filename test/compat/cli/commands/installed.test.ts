import assert from 'node:assert/strict';
import { execSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { lines, manifest, projects, repository } from '../project';

describe('the installed command', () => {
  const project = projects();

  it('checks and traces an app that has the packed tarball under the name koa', function () {
    this.timeout(180_000);
    const app = project({
      'package.json': JSON.stringify({ scripts: { test: 'node app.js' } }),
      'app.js': lines("const Koa = require('koa');", 'new Koa().use(function* () {});'),
    });
    // npm runs `prepare` in whatever it packs, which would rebuild under the other tests.
    app.write({ 'packed/package.json': JSON.stringify({ ...manifest, scripts: {} }) });
    for (const built of ['dist', 'entries', 'lib/application.js']) {
      fs.cpSync(`${repository}/${built}`, app.path(`packed/${built}`), { recursive: true });
    }
    const options = { cwd: app.root, encoding: 'utf8' } as const;
    const tarball = execSync('npm pack --silent ./packed', options).trim();
    fs.rmSync(app.path('packed'), { recursive: true });
    execSync(`npm install --silent --prefer-offline --no-audit koa@file:${tarball}`, options);

    const koexist = (args: string) =>
      spawnSync(`npx --no -- koexist ${args}`, { ...options, shell: true });
    const traced = koexist('trace -- npm test');
    assert.equal(traced.status, 0, traced.stderr);
    const { status, stdout } = koexist('check');
    assert.match(stdout, /app\.js:2:15 +generatorMiddleware .*traced 1 time/);
    assert.equal(status, 1);
  });
});
