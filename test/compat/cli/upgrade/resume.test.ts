import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { outlasting } from '../../../../compat/cli/project/traces/run';
import { readState, writeState } from '../../../../compat/cli/upgrade/run/state';
import { APP, apps, PASS } from './app';

const STATE = '.koexist/upgrade/state.json';
const ALL = [' M app.js', ' M package-lock.json', ' M package.json'];
const WAIT_ON_LOGGER = `if (isUpgraded && isArmed()) { fs.writeFileSync('coverage.txt', ''); wait(); } else ${PASS}`;
const WAIT_ON_CODE = `if (isRewritten && isArmed()) wait(); else ${PASS}`;

describe('an upgrade that is cut short', function () {
  this.timeout(60_000);
  const app = apps();

  it('undoes the step on Ctrl-C, and keeps those before it', async function () {
    if (process.platform === 'win32') this.skip();
    const shop = app(WAIT_ON_LOGGER);
    assert.equal(await shop.interrupt('SIGINT'), 'SIGINT');
    assert.deepEqual([shop.status(), shop.logger()], [[' M app.js', '?? coverage.txt'], '1.3.0']);
    assert.match(shop.upgrade('--commit').stderr, /left these files uncommitted:\n {2}app.js\n/);

    const { status, stdout } = shop.upgrade();
    assert.match(stdout, /2 steps changed 2 files/);
    assert.deepEqual([status, shop.status()], [0, [...ALL, '?? coverage.txt']]);
  });

  it('goes on after a kill in the tests, which end too', async () => {
    const shop = app(WAIT_ON_LOGGER);
    await shop.interrupt('SIGKILL', '--commit');
    assert.deepEqual(await outlasting([Number(shop.fake.read('reached'))], 10_000), []);
    assert.match(shop.run(['upgrade']).stdout, /"Upgrade koa-logger" is unfinished/);

    const { status, stdout } = shop.upgrade('--commit');
    assert.match(stdout, /2 steps changed 2 files/);
    assert.deepEqual([status, shop.status(), shop.subjects().length], [0, ['?? coverage.txt'], 3]);
  });

  it('goes on after a kill in an install, with half a lock file', async () => {
    const shop = app(`if (isUpgraded) throw 1; ${PASS}`);
    shop.fake.write({
      'hook.js': `const fs = require('fs');
        module.exports = () => {
          fs.writeFileSync('package-lock.json', '{"ko');
          fs.mkdirSync('node_modules/.koa-logger-a1B2c3D4');
          fs.renameSync(__filename, __dirname + '/reached');
          setInterval(() => {}, 1000);
        };`,
    });
    await shop.interrupt('SIGKILL');
    assert.equal(shop.upgrade().status, 1);
    assert.deepEqual([shop.status(), shop.logger()], [[' M app.js'], '1.3.0']);
    assert.deepEqual(fs.readdirSync(shop.path('node_modules')), ['koa', 'koa-logger']);
  });

  it('goes on after installs that failed', () => {
    const shop = app();
    shop.fake.write({ 'hook.js': 'process.exit(1)' });
    const { status, stderr } = shop.upgrade();
    assert.match(stderr, /node_modules may not be: npm install exited with 1/);
    assert.deepEqual([status, shop.status()], [2, [' M app.js']]);
    fs.rmSync(shop.fake.path('hook.js'));
    assert.deepEqual([shop.upgrade().status, shop.status(), shop.logger()], [0, ALL, '4.0.0']);
  });

  it('goes on after a commit that a hook refused', () => {
    const shop = app().write({ '.git/hooks/pre-commit': '#!/bin/sh\necho Not today\nexit 1\n' });
    fs.chmodSync(shop.path('.git/hooks/pre-commit'), 0o755);
    assert.match(
      shop.upgrade('--commit').stderr,
      /passed, but git did not commit it \(Not today\)/,
    );
    fs.rmSync(shop.path('.git/hooks/pre-commit'));
    assert.deepEqual(
      [shop.upgrade('--commit').status, shop.status(), shop.subjects().length],
      [0, [], 3],
    );
  });

  it('takes the step out from under a later edit', async () => {
    const shop = app(WAIT_ON_CODE);
    await shop.interrupt('SIGKILL');
    fs.appendFileSync(shop.path('app.js'), '// Mine\n');
    assert.match(shop.upgrade().stderr, /needs a clean git tree/);
    assert.equal(shop.read('app.js'), `${APP}// Mine\n`);
  });

  it('leaves an edit to a line of the step, until the user has decided', async () => {
    const shop = app(WAIT_ON_CODE);
    await shop.interrupt('SIGKILL');
    const edited = shop.read('app.js').replace('Hello', 'Mine');
    assert.match(
      shop.write({ 'app.js': edited }).upgrade().stderr,
      /without losing the edits in:\n {2}app.js/,
    );
    shop.git('commit', '-qam', 'Mine');
    assert.deepEqual([shop.upgrade().status, shop.read('app.js')], [0, edited]);
  });

  it('does not write over an edit that is made while it runs', () => {
    const shop = app(`fs.appendFileSync('app.js', '// Mine\\n'); ${PASS}`);
    assert.match(shop.upgrade().stderr, /have uncommitted changes:\n {2}app.js/);
    assert.equal(shop.read('app.js'), `${APP}// Mine\n`);
  });

  describe('its state', () => {
    const fixture = fs.readFileSync(path.join(__dirname, 'fixtures/state-1.json'), 'utf8');

    it('opens in version 1, and the upgrade goes on', () => {
      const shop = app().write({ [STATE]: fixture });
      const state = readState(shop.root)!;
      writeState(shop.root, state);
      assert.deepEqual(JSON.parse(shop.read(STATE)), JSON.parse(fixture));

      for (const { path, after } of [...state.pending!.files, ...state.pending!.lockFiles]) {
        if (after) fs.writeFileSync(path, after, 'base64');
      }
      shop.write({
        'app.js': APP.replace('function* ()', 'async (ctx) =>').replace('this', 'ctx'),
      });
      const { status, stdout, stderr } = shop.upgrade();
      assert.match(stdout, /2 steps changed 2 files/, stderr);
      assert.deepEqual([status, shop.status()], [0, ALL]);
    });

    it('is refused and left alone if it is newer or damaged', () => {
      const shop = app();
      for (const [text, message] of [
        ['{"version":2}', /has format version 2/],
        [fixture.slice(0, 99), /is damaged: it is not valid JSON/],
        [fixture.replace('"lockFiles"', '"other"'), /its unfinished step is not valid/],
      ] as const) {
        assert.throws(() => readState(shop.write({ [STATE]: text }).root), message);
      }
      assert.equal(shop.upgrade().status, 2);
      assert.match(shop.read(STATE), /"other"/);
    });
  });
});
