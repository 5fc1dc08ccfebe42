import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { bin, lines } from '../project';
import { APP, apps, PASS } from './app';

const INSTALL = 'npm install --include=dev --no-audit --no-fund';

describe('koexist upgrade', function () {
  this.timeout(60_000);
  const app = apps();

  it('prints the plan, and changes nothing', () => {
    const shop = app();
    const { status, stdout } = shop.run(['upgrade'], { env: shop.env });
    assert.match(stdout, /\(`code`\): 1 file, 1 generator/);
    assert.match(stdout, /Move `koa-logger` from `\^1.3.0` to `\^4.0.0`/);
    assert.doesNotMatch(stdout, /legacyDependency|generatorMiddleware/);
    assert.deepEqual([status, shop.status(), shop.calls()], [0, [], []]);
    assert.ok(!fs.existsSync(shop.path('.koexist')));
  });

  it('tests first and after each step, and installs only when package.json changes', () => {
    const shop = app();
    const { status, stdout, stderr } = shop.upgrade();
    assert.equal(status, 0, stderr);
    assert.deepEqual(shop.calls(), ['npm test', 'npm test', INSTALL, 'npm test']);
    assert.deepEqual(shop.status(), [' M app.js', ' M package-lock.json', ' M package.json']);
    assert.match(stdout, /It passed 2 tests before, and 2 after/);

    assert.equal(shop.run(['upgrade', '--write', 'koa-logger'], { env: shop.env }).status, 0);
    assert.equal(shop.read('.koexist/upgrade/summary.md').split('##')[1], stdout.split('##')[1]);
  });

  it('commits each step, without what the tests leave', () => {
    const litter =
      "fs.writeFileSync('coverage.js', `require('koa')().use(function* () {}); // ${Math.random()}`);";
    const shop = app(litter + PASS);
    assert.equal(shop.upgrade('--commit').status, 0);
    assert.deepEqual(shop.subjects().slice(2), ['Upgrade koa-logger']);
    assert.equal(shop.git('diff', '--name-only', 'HEAD~'), 'package-lock.json\npackage.json\n');
    assert.deepEqual(shop.status(), ['?? coverage.js']);
    assert.equal(shop.upgrade('--commit').status, 0);
    assert.equal(shop.subjects().length, 3);
  });

  it('says that nothing was checked under --no-test', () => {
    const shop = app('process.exit(1)', {}, null);
    assert.match(shop.upgrade('--no-test').stdout, /Nothing was checked/);
    assert.deepEqual(shop.calls(), [`${INSTALL} --no-package-lock`]);
    assert.deepEqual(shop.status(), [' M app.js', ' M package.json']);
  });

  it('stops if the tests fail already', () => {
    const shop = app();
    const { status, stderr } = shop.upgrade('--test', 'echo Broken&& exit 3');
    assert.match(stderr, /The tests fail already: .* exited with 3/);
    assert.match(shop.read('.koexist/upgrade/before.log'), /^Broken/m);
    assert.deepEqual([status, shop.status()], [2, []]);
  });

  it('undoes a step that fails, with its lock file and node_modules', () => {
    const shop = app(`if (isUpgraded) throw Error('Too new'); ${PASS}`);
    const { status, stdout } = shop.upgrade();
    assert.deepEqual([status, shop.status(), shop.logger()], [1, [' M app.js'], '1.3.0']);
    assert.match(stdout, /Upgrade koa-logger\*\* failed, and was undone/);
    assert.match(shop.read(/output is in `(.*)`/.exec(stdout)![1]), /Too new/);
  });

  it('goes on after a step that runs fewer tests', () => {
    const shop = app('console.log(`  ${isRewritten && !isUpgraded ? 1 : 2} passing (1ms)`);');
    const { status, stdout } = shop.upgrade();
    assert.match(stdout, /npm test passed 1 test, and 2 before/);
    assert.deepEqual([status, shop.logger()], [1, '4.0.0']);
  });

  it('keeps the assumptions that pass, and does not make the others in a later step', () => {
    const helpers = lines(
      ...['a', 'b', 'thunk', 'd'].map(
        (name, at) =>
          `app.use(function* (next) { this.${name} = yield global.db.get${at}(); yield next; });`,
      ),
    );
    const test = `if (fs.readFileSync('app.js', 'utf8').includes('await global.db.get2')) throw 1; ${PASS}`;
    const shop = app(test, { 'app.js': APP + helpers });
    const { status, stdout, stderr } = shop.upgrade('--unsafe');
    assert.equal(status, 0, stderr);
    assert.deepEqual(shop.read('app.js').match(/await (toPromise|global)/g), [
      'await global',
      'await global',
      'await toPromise',
      'await global',
    ]);
    assert.match(
      stdout,
      /`app.js:12`: The tests fail if anything is assumed of `global.db.get2\(\)`/,
    );
    assert.deepEqual(shop.calls().slice(shop.calls().indexOf(INSTALL)), [INSTALL, 'npm test']);
  });

  it('leaves a file whose rewrite fails, in later steps too, and rewrites the others', () => {
    const test = `if (fs.readFileSync('b.js', 'utf8').includes('async')) throw 1; ${PASS}`;
    const shop = app(test, { 'b.js': APP, 'c.js': APP });
    const { status, stdout, stderr } = shop.upgrade();
    assert.equal(status, 0, stderr);
    assert.deepEqual(
      ['app.js', 'b.js', 'c.js'].map((file) => shop.read(file).includes('async')),
      [true, false, true],
    );
    assert.match(stdout, /`b.js:1`: The tests fail if this file is rewritten/);
    assert.deepEqual(shop.calls().slice(shop.calls().indexOf(INSTALL)), [INSTALL, 'npm test']);
  });

  it('goes on with the packages if no file can be rewritten', () => {
    const shop = app(`if (isRewritten) throw 1; ${PASS}`);
    const { status, stdout } = shop.upgrade();
    assert.equal(status, 1);
    assert.match(stdout, /Rewrite generators as async functions\*\* failed, and was undone/);
    assert.deepEqual([shop.read('app.js'), shop.logger()], [APP, '4.0.0']);
  });

  it('prepares ESLint before a step that is named', () => {
    const test = `if (isRewritten && !fs.readFileSync('.eslintrc', 'utf8').includes('8')) throw 1; ${PASS}`;
    const shop = app(test, { '.eslintrc': 'parserOptions:\n  ecmaVersion: 6\n' });
    const { status, stdout } = shop.upgrade();
    assert.equal(status, 0, stdout);
    assert.match(shop.read('app.js'), /async/);
  });

  it('loads none of its own code once it has begun, since an install may remove that', () => {
    const shop = app(PASS, { 'old.js': "require('koa-router'); require('./app');" });
    shop.fake.write({
      'gone.js': lines(
        "const { prototype } = require('module');",
        'const { _compile } = prototype;',
        'prototype._compile = function (code, file) {',
        "  if (require('fs').statSync(`${__dirname}/calls`).size) throw Error(`${file} is gone`);",
        '  return _compile.apply(this, arguments);',
        '};',
      ),
    });
    const args = [
      '-r',
      shop.fake.path('gone.js'),
      bin,
      'upgrade',
      '--write',
      '--unsafe',
      '--commit',
    ];
    const env = { ...process.env, ...shop.env };
    const { status, stderr } = spawnSync(process.execPath, args, { cwd: shop.root, env });
    assert.equal(status, 0, String(stderr));
  });

  it("traces each run, and keeps a copy of the user's own trace", () => {
    const shop = app(`require('./app'); ${PASS}`);
    assert.deepEqual(shop.trace('app.js'), ['app.js:4 legacyMiddleware ×1']);
    const own = shop.read('.koexist/trace.json');
    assert.equal(shop.upgrade().status, 0);
    assert.deepEqual([shop.traced(), shop.read('.koexist/upgrade/trace-before.json')], [[], own]);
  });

  it('installs and tests with the manager of the lock file', () => {
    const shop = app(PASS, { 'yarn.lock': '__metadata:\n  version: 8\n' }, null);
    shop.run(['upgrade', '--write', 'koa-logger'], { env: shop.env });
    assert.deepEqual(shop.calls(), ['yarn test', 'yarn install --no-immutable', 'yarn test']);
  });

  const MISTAKES: [string[], RegExp][] = [
    [['koa-loger'], /"koa-loger" is neither a step nor a dependency\. Did you mean "koa-logger"\?/],
    [['--test', 'x', '--no-test'], /Give --test or --no-test/],
  ];
  for (const [args, message] of MISTAKES) {
    it(`exits with 2 for "${args.join(' ')}"`, () => {
      const shop = app();
      const { status, stderr } = shop.upgrade(...args);
      assert.match(stderr, message);
      assert.deepEqual([status, shop.calls()], [2, []]);
    });
  }

  it('needs a clean git tree', () => {
    const shop = app().write({ 'app.js': `${APP}// Mine\n`, 'notes.txt': '' });
    assert.match(shop.upgrade().stderr, /needs a clean git tree.*\n {2}app.js\n {2}notes.txt\n/);
    fs.rmSync(shop.path('.git'), { recursive: true });
    assert.match(shop.upgrade().stderr, /needs a git repository with a commit/);
  });

  it('says how to leave stock Koa 1', () => {
    const shop = app(PASS, { 'package.json': '{"dependencies":{"koa":"^1.2.0"}}' }, 'yarn.lock');
    const { status, stderr } = shop.upgrade('--no-test');
    assert.match(stderr, /package.json asks for Koa 1.* yarn add koa@file:/);
    assert.deepEqual([status, shop.status()], [2, []]);
    assert.match(shop.upgrade().stderr, /has no test script/);
  });
});
