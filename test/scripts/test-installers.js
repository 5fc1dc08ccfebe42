'use strict';

// Runs `koexist upgrade` with the real package managers, which takes the network and some minutes:
//
//   npm run test:installers             every kind of project
//   npm run test:installers -- pnpm     those whose names have that word

const assert = require('node:assert/strict');
const { execSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const TOOLS = { pnpm: 'pnpm@10', yarn: 'yarn@1', berry: '@yarnpkg/cli-dist@4' };
const NPM = { install: 'npm install', frozen: 'npm ci', exec: 'npx --no' };
const PNPM = {
  tool: 'pnpm',
  install: 'pnpm install',
  frozen: 'pnpm install --frozen-lockfile',
  exec: 'pnpm exec',
};
const YARN = {
  tool: 'yarn',
  install: 'yarn install',
  frozen: 'yarn install --frozen-lockfile',
  exec: 'yarn run',
};
const BERRY = { ...YARN, tool: 'berry', frozen: 'yarn install --immutable' };

const PROJECTS = {
  npm: NPM,
  'npm, no lock file': { ...NPM, install: 'npm install --no-package-lock', frozen: undefined },
  'npm workspace': { ...NPM, folder: 'apps/shop' },
  pnpm: PNPM,
  'pnpm, no lock file': { ...PNPM, install: 'pnpm install --no-lockfile', frozen: undefined },
  'pnpm workspace': {
    ...PNPM,
    folder: 'apps/shop',
    files: { 'pnpm-workspace.yaml': 'packages: [apps/*]\n' },
  },
  'yarn 1': YARN,
  'yarn 1 workspace': { ...YARN, folder: 'apps/shop' },
  'yarn 4 workspace': {
    ...BERRY,
    folder: 'apps/shop',
    files: { '.yarnrc.yml': 'nodeLinker: node-modules\n' },
  },
  "yarn 4, Plug'n'Play with its cache in git": {
    ...BERRY,
    files: { '.yarnrc.yml': 'enableGlobalCache: false\n' },
  },
};

const APP = `const koa = require('koa');
const logger = require('koa-logger');

const app = koa();
app.use(logger());
app.use(function* () {
  this.body = 'Hello';
});

module.exports = app;
`;
const TEST = `require('ms');
const style = require('koa-logger')().constructor.name;
if (process.env.ONLY_OLD && style !== 'GeneratorFunction') throw Error('Too new');
const server = require('./app').listen(0, '127.0.0.1', async () => {
  const response = await fetch('http://127.0.0.1:' + server.address().port);
  process.exit((await response.text()) === 'Hello' ? 0 : 1);
});
`;

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'koexist-installers-')));
const tarball = path.join(scratch, 'koexist-3.0.0.tgz');
const registry = execSync('npm config get registry', { encoding: 'utf8' }).trim();
// What `npm run` sets would send the other installs to this repository.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(CI|npm_(config_(local_)?prefix|package_.*))$/i.test(name),
);
const ENV = {
  ...Object.fromEntries(inherited),
  npm_config_registry: registry,
  npm_config_ignore_scripts: 'true',
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  YARN_NPM_REGISTRY_SERVER: registry,
  YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
  YARN_ENABLE_IMMUTABLE_INSTALLS: undefined,
  YARN_ENABLE_TELEMETRY: '0',
  GITHUB_ACTIONS: undefined,
};

function sh(line, cwd, env = ENV, expected = 0) {
  const { status, stdout, stderr } = spawnSync(line, { cwd, env, shell: true, encoding: 'utf8' });
  assert.equal(status, expected, `${line} exited with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

function write(root, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    const text = typeof content === 'string' ? content : `${JSON.stringify(content, null, 2)}\n`;
    fs.writeFileSync(path.join(root, name), text);
  }
}

function pathWith(tool) {
  if (!tool) return process.env.PATH;
  const folder = path.join(scratch, tool);
  if (!fs.existsSync(folder)) {
    write(folder, { 'package.json': {} });
    sh(`npm install --no-audit --no-fund ${TOOLS[tool]}`, folder);
  }
  return path.join(folder, 'node_modules/.bin') + path.delimiter + process.env.PATH;
}

function check({ tool, install, frozen, exec, folder = '.', files = {} }) {
  const root = fs.mkdtempSync(path.join(scratch, 'project-'));
  const app = path.join(root, folder);
  const env = { ...ENV, PATH: pathWith(tool) };
  const koa = `file:${path.relative(app, tarball).replaceAll(path.sep, '/')}`;
  write(root, {
    '.gitignore': 'node_modules\n.yarn/install-state.gz\n',
    'package.json': { private: true, workspaces: ['apps/*'] },
    ...files,
  });
  write(app, {
    'package.json': {
      name: 'shop',
      version: '1.0.0',
      scripts: { test: 'node test.js' },
      dependencies: { koa, 'koa-logger': '^1.3.0' },
      devDependencies: { ms: '^2.1.3' },
    },
    'app.js': APP,
    'test.js': TEST,
  });
  sh(install, root, env);
  sh('git init -q && git config user.name test && git config user.email test@example.com', root);
  sh('git config commit.gpgsign false && git add . && git commit -qm Start', root);
  const locksOf = () => sh('git ls-files', root).match(/^.*lock\b.*$/gm);
  const locks = locksOf();

  const hostile = { ...env, CI: 'true', NODE_ENV: 'production' };
  const upgrade = `${exec} koexist upgrade --write --commit`;
  assert.match(
    sh(`${upgrade} koa-logger`, app, { ...hostile, ONLY_OLD: '1' }, 1),
    /test exited with 1/,
  );
  assert.equal(sh('git status --porcelain', root), '');
  sh(`${install.split(' ')[0]} test`, app, { ...env, ONLY_OLD: '1' });

  assert.match(sh(`${upgrade} --stock`, app, hostile), /Move `koa-logger`/);
  if (frozen) sh(frozen, root, env);
  assert.equal(sh('git status --porcelain', root), '');
  assert.deepEqual(locksOf(), locks);
  sh(`${install.split(' ')[0]} test`, app, env);
}

try {
  const root = path.join(__dirname, '../..');
  sh(`npm pack --ignore-scripts --pack-destination "${scratch}"`, root);
  for (const [name, project] of Object.entries(PROJECTS)) {
    if (!name.includes(process.argv[2] ?? '')) continue;
    try {
      check(project);
      console.log(`${name}: passed`);
    } catch (error) {
      console.log(`${name}: failed\n${error.message}`);
      process.exitCode = 1;
    }
  }
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}
