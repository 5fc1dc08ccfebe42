'use strict';

// Installs the package with each real package manager, and runs an app's suite on old Jests. It
// takes the network, a POSIX shell and some minutes:
//
//   npm run test:package             every check
//   npm run test:package -- pnpm     those whose titles match

const assert = require('node:assert/strict');
const { execSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const net = require('node:net');
const path = require('node:path');
const { fileURLToPath } = require('node:url');

const { MANAGERS } = require('../package/support/managers');
const { Project, ROOT, SOURCES } = require('../package/support/projects');
const { assertSmall } = require('../package/support/size');
const { getFile } = require('./tools');

const AT_ONCE = 3;
const JESTS = ['22', '27.0', '27.5'];
const OLD_PEERS = ['@koa/bodyparser@5.1.1', '@as-integrations/koa@1.1.1'];
const registry = execSync('npm config get registry', { encoding: 'utf8' }).trim();

/** An empty project, in which the manager's commands are on the PATH. */
function projectFor(manager) {
  const project = new Project('app');
  fs.mkdirSync(project.path('.programs'));
  for (const [name, words] of Object.entries(manager.programs())) {
    const script = `#!/bin/sh\nexec ${words.map((word) => `'${word}'`).join(' ')} "$@"\n`;
    fs.writeFileSync(project.path('.programs', name), script, { mode: 0o755 });
  }
  Object.assign(project.env, manager.env?.(registry, project.folder), {
    PATH: project.path('.programs') + path.delimiter + process.env.PATH,
    npm_config_registry: registry,
  });
  return project;
}

function configure(project, { files = {}, fields = {} } = {}) {
  for (const [name, text] of Object.entries(files)) fs.appendFileSync(project.path(name), text);
  const manifest = JSON.parse(fs.readFileSync(project.path('package.json'), 'utf8'));
  project.write('package.json', JSON.stringify({ ...manifest, ...fields }, null, 2));
}

function reinstall(project, manager) {
  fs.rmSync(project.path('node_modules'), { recursive: true, force: true });
  return project.sh(manager.frozen);
}

async function findings(project, manager, id) {
  const report = await project.sh(`${manager.exec} koexist check --json || true`);
  return JSON.parse(report).findings.filter((finding) => finding.id === id);
}

async function assertWorks(project, manager) {
  project.write(
    'app.js',
    `const app = require('koa')();
    app.use(function* () { this.type = 'png'; this.body = 'Hello'; });
    require('koa/testing').inject(app).then(({ text }) => console.log(text));`,
  );
  assert.match(await project.sh(`${manager.node} app.js`), /^Hello$/m);
  await project.sh(`${manager.exec} koexist trace -- node app.js`);
  const [found] = await findings(project, manager, 'generatorMiddleware');
  assert.equal(found?.traced, 1);
}

async function assertTyped(project) {
  fs.copyFileSync(path.join(ROOT, 'test/package/fixtures/typed.ts'), project.path('typed.ts'));
  const options = '--noEmit --strict --module node16 --lib es2022 typed.ts'.split(' ');
  await project.node(require.resolve('typescript/bin/tsc'), ...options);
}

async function fromTarball(manager, { tarball }) {
  const project = projectFor(manager);
  const output = await project.sh(`${manager.add} koa@${tarball} 2>&1`);
  assert.doesNotMatch(output, /\b(install|build).scripts?\b|postinstall|prepare|must be built/i);
  await assertWorks(project, manager);
  // Plug'n'Play has no node_modules, and serves TypeScript only through its own patch.
  if (!fs.existsSync(project.path('node_modules/koa'))) return;
  await assertTyped(project);
  return assertSmall(project.path('node_modules'));
}

async function fromGit(manager, { git, served, commit }) {
  const project = projectFor(manager);
  const url = manager.needsHost ? served : git;
  configure(project, manager.forGit?.(url, commit));
  await project.sh(`${manager.add} koa@${url}`);
  await assertWorks(project, manager);
}

async function unbuilt(manager, { git }) {
  const project = projectFor(manager);
  await project.sh(`${manager.add} koa@${git}`);
  await assert.rejects(project.node('-e', "require('koa')"), /koexist is not built/);
  await assert.rejects(project.sh(`${manager.exec} koexist check`), /koexist is not built/);
}

async function besideOldPeers(manager, { tarball }) {
  const project = projectFor(manager);
  await project.sh(`${manager.add} koa@2 ${OLD_PEERS.join(' ')}`);
  await project.sh(`${manager.add} koa@${tarball}`);
  project.write('app.js', "console.log(typeof require('@koa/bodyparser').bodyParser());");
  if (manager.forPeers) {
    configure(project, manager.strict);
    assert.equal((await findings(project, manager, 'peerConflict')).length, OLD_PEERS.length);
    const install = manager.strict ? 'pnpm install --resolution-only' : manager.frozen;
    await assert.rejects(project.sh(install), /ERESOLVE|PEER_DEP_ISSUES/);
    configure(project, manager.forPeers);
    await project.sh(manager.strict ? install : 'npm install');
  }
  await reinstall(project, manager);
  assert.deepEqual(await findings(project, manager, 'peerConflict'), []);
  const theirs = `require('module').createRequire(require.resolve('@koa/bodyparser'))('koa')`;
  assert.match(await project.sh(`${manager.node} -p "${theirs} === require('koa')"`), /^true$/m);
}

async function onJest(version, { tarball }) {
  const project = new Project('jest');
  fs.cpSync(path.join(ROOT, 'test/package/fixtures/old-jest'), project.folder, { recursive: true });
  configure(project, { fields: { jest: { testURL: 'http://localhost/' } } });
  const jest = (...args) => project.node(getFile('jest', version, 'bin/jest.js'), '-i', ...args);
  await project.sh('npm install koa@1 koa-router@5 supertest@3');
  await jest('--env=node', 'app.test.js');
  await project.sh(`npm install koa@${tarball}`);
  for (const environment of ['node', 'jsdom']) await jest(`--env=${environment}`);
}

const CHECKS = [
  ...Object.entries(MANAGERS).flatMap(([name, manager]) =>
    [
      ['from git', fromGit],
      ['from the tarball', fromTarball],
      ['beside old peer ranges', besideOldPeers],
    ].map(([how, check]) => [`${name}, ${how}`, check, manager]),
  ),
  ['Bun, unbuilt', unbuilt, MANAGERS.Bun],
  ...JESTS.map((version) => [`Jest ${version}`, onJest, version]),
];

/** Gives the `git://` URL of a repository, on this machine alone. */
async function serve(folder) {
  const server = net.createServer((socket) => {
    const daemon = spawn('git', ['daemon', '--inetd', '--export-all', `--base-path=${folder}`]);
    socket.on('error', () => daemon.kill()).pipe(daemon.stdin.on('error', () => {}));
    daemon.stdout.pipe(socket);
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return `git://127.0.0.1:${server.address().port}/.git`;
}

/** The tarball is made as the README says, so with its scripts, in a clone. */
async function sources() {
  const git = await SOURCES.git();
  const repository = fileURLToPath(git.replace('git+', ''));
  const clone = new Project('clone');
  await clone.sh(`git clone -q "${repository}" koexist`);
  fs.symlinkSync(path.join(ROOT, 'node_modules'), clone.path('koexist/node_modules'));
  fs.cpSync(path.join(ROOT, '.build'), clone.path('koexist/.build'), { recursive: true });
  const file = await clone.sh('cd koexist && npm pack --silent && git diff --exit-code');
  return {
    git,
    served: await serve(repository),
    commit: (await clone.sh('git -C koexist rev-parse HEAD')).trim(),
    tarball: `file:${clone.path('koexist', file.trim())}`,
  };
}

async function main(pattern = '') {
  const waiting = CHECKS.filter(([title]) => new RegExp(pattern, 'i').test(title));
  assert.notEqual(waiting.length, 0, `No check matches "${pattern}".`);
  const given = await sources();

  async function work() {
    while (waiting.length > 0) {
      const [title, check, subject] = waiting.shift();
      try {
        const note = await check(subject, given);
        console.log(`${title}: passed${note ? `, ${note}` : ''}`);
      } catch (error) {
        console.error(`${title}: FAILED\n${error.stack}\n`);
        process.exitCode = 1;
      }
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, work));
}

main(process.argv[2]);
