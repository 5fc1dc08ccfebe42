'use strict';

const { getFile, getNode } = require('../../scripts/tools');

const { platform, arch } = process;
const NPM = { add: 'npm install', frozen: 'npm ci', exec: 'npx --no --', node: 'node' };
const OVERRIDE = { overrides: { koa: '$koa' } };

/**
 * Each package manager's commands, with the settings that docs/installing.md gives for it.
 * `programs` are put on the PATH, each as the words that start it.
 */
const MANAGERS = {
  npm: { ...NPM, programs: () => ({}), forPeers: { fields: OVERRIDE } },
  'npm 12': {
    ...NPM,
    programs() {
      const start = (name) => [getNode('26'), getFile('npm', '12', `bin/${name}-cli.js`)];
      return { node: [getNode('26')], npm: start('npm'), npx: start('npx') };
    },
    forGit: (url) => ({
      files: { '.npmrc': 'allow-git=root\n' },
      fields: { allowScripts: { [url]: true } },
    }),
    forPeers: { fields: OVERRIDE },
  },
  pnpm: {
    programs: () => ({ pnpm: [getFile(`@pnpm/exe.${platform}-${arch}`, '12', 'pnpm')] }),
    add: 'pnpm add',
    frozen: 'pnpm install --frozen-lockfile',
    exec: 'pnpm exec',
    node: 'node',
    forGit: (url, commit) => ({
      files: { 'pnpm-workspace.yaml': `allowBuilds:\n  'koexist@${url}#${commit}': true\n` },
    }),
    strict: { files: { 'pnpm-workspace.yaml': 'strictPeerDependencies: true\n' } },
    forPeers: {
      files: { 'pnpm-workspace.yaml': "peerDependencyRules: { allowedVersions: { koa: '3' } }\n" },
    },
  },
  'Yarn 1': {
    programs: () => ({ yarn: [process.execPath, getFile('yarn', '1', 'bin/yarn.js')] }),
    // Its cache knows a tarball by the path alone, and two installs cannot share it.
    env: (registry, folder) => ({
      YARN_REGISTRY: registry,
      YARN_CACHE_FOLDER: `${folder}-cache`,
    }),
    add: 'yarn add',
    frozen: 'yarn install --frozen-lockfile',
    exec: 'yarn run --silent',
    node: 'node',
  },
  'Yarn 4': {
    programs: () => ({
      yarn: [process.execPath, getFile('@yarnpkg/cli-dist', '4', 'bin/yarn.js')],
    }),
    env: (registry) => ({
      YARN_NPM_REGISTRY_SERVER: registry,
      YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
      YARN_ENABLE_IMMUTABLE_INSTALLS: 'false',
      YARN_ENABLE_TELEMETRY: 'false',
    }),
    add: 'yarn add',
    frozen: 'yarn install --immutable',
    exec: 'yarn run',
    node: 'yarn node',
    needsHost: true,
    forGit: (url) => ({ files: { '.yarnrc.yml': `approvedGitRepositories: ['${url}']\n` } }),
  },
  Bun: {
    programs: () => ({
      bun: [
        getFile(`@oven/bun-${platform}-${arch === 'arm64' ? 'aarch64' : arch}`, '1', 'bin/bun'),
      ],
    }),
    add: 'bun add',
    frozen: 'bun install --frozen-lockfile',
    exec: 'bun run --silent',
    node: 'node',
    forGit: () => ({ fields: { trustedDependencies: ['koa'] } }),
  },
};

module.exports = { MANAGERS };
