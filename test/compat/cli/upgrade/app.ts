import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { bin, lines, projects, type Files } from '../project';

export const APP = lines(
  "const koa = require('koa');",
  '',
  'const app = new koa();',
  'app.use(function* () {',
  "  this.body = 'Hello';",
  '});',
  '',
  '',
  'module.exports = app;',
);
export const PASS = "console.log('  2 passing (1ms)');";
/** For a test script: whether the new koa-logger is installed, and whether app.js is rewritten. */
const FACTS = lines(
  "const fs = require('fs');",
  "const isUpgraded = require('koa-logger/package.json').version === '4.0.0';",
  "const isRewritten = fs.readFileSync('app.js', 'utf8').includes('async');",
  'const isArmed = () => !fs.existsSync(`${process.env.FAKE}/reached`);',
  'const wait = () => fs.writeFileSync(`${process.env.FAKE}/reached`, `${process.pid}`) || setInterval(() => {}, 1000);',
);
const DEPENDENCIES = { koa: 'file:../koexist.tgz', 'koa-logger': '^1.3.0' };

/** Call it in a `describe`. Gives committed apps with two steps to take, and fake package managers. */
export function apps() {
  const project = projects();
  return (test = PASS, files: Files = {}, lock: string | null = 'package-lock.json') => {
    const fake = project({ calls: '' });
    for (const name of ['npm', 'pnpm', 'yarn']) {
      const line = `"${process.execPath}" "${path.join(__dirname, 'fake-manager.js')}" ${name}`;
      fake.write({ [name]: `#!/bin/sh\nexec ${line} "$@"\n`, [`${name}.cmd`]: `@${line} %*\r\n` });
      fs.chmodSync(fake.path(name), 0o755);
    }
    const manifest = { scripts: { test: 'node test.cjs' }, dependencies: DEPENDENCIES };
    const app = project({
      'package.json': `${JSON.stringify(manifest, null, 2)}\n`,
      '.gitignore': 'node_modules\ntest.cjs\n',
      'app.js': APP,
      'test.cjs': FACTS + test,
      'node_modules/koa-logger/package.json': '{"name":"koa-logger","version":"1.3.0"}',
      ...(lock && { [lock]: `${JSON.stringify(DEPENDENCIES, null, 1)}\n` }),
      ...files,
    }).install();
    app.git('init', '-q');
    fs.appendFileSync(
      app.path('.git/config'),
      '[user]\nname = test\nemail = test@example.com\n[commit]\ngpgsign = false\n',
    );
    app.git('add', '.');
    app.git('commit', '-qm', 'Start');

    const env = { FAKE: fake.root, PATH: fake.root + path.delimiter + process.env.PATH };
    const argsOf = (flags: string[]) => ['upgrade', '--write', 'code', 'koa-logger', ...flags];
    return Object.assign(app, {
      env,
      fake,
      upgrade: (...flags: string[]) => app.run(argsOf(flags), { env }),
      calls: () => fake.read('calls').split('\n').filter(Boolean),
      status: () => app.git('status', '--porcelain').split('\n').filter(Boolean),
      subjects: () => app.git('log', '--reverse', '--format=%s').trim().split('\n'),
      logger: () => JSON.parse(app.read('node_modules/koa-logger/package.json')).version,
      /** Sends the signal once a test or an install calls `wait`, and gives how the command ended. */
      async interrupt(signal: NodeJS.Signals, ...flags: string[]) {
        const options = {
          cwd: app.root,
          env: { ...process.env, ...env },
          stdio: 'ignore',
        } as const;
        const child = spawn(process.execPath, [bin, ...argsOf(flags)], options);
        const ended = once(child, 'exit');
        while (child.exitCode === null && !fs.existsSync(fake.path('reached'))) await sleep(20);
        child.kill(signal);
        return (await ended)[1];
      },
    });
  };
}
