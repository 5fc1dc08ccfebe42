'use strict';

const { exec, execFile } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { promisify } = require('node:util');

const { dependencies: tested } = require('../../ecosystem/package.json');

const ROOT = path.join(__dirname, '../../..');
const PACKAGE_SOURCES = [
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'build.mjs',
  'build',
  '.gitignore',
  '.yarnrc',
  'README.md',
  'LICENSE',
  'entries',
  'lib',
  'compat',
];

// A user's shell has none of what `npm test` or a git hook exports, such as the checkout's path.
const INHERITED =
  /^(?:npm_(?:package|lifecycle|command|config_local_prefix)|GIT_(?:DIR|INDEX|WORK)|KOEXIST_|DEBUG$)/;
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name))),
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_prefer_offline: 'true',
};

function once(make) {
  const made = new Map();
  return (key) => (made.has(key) ? made : made.set(key, make(key))).get(key);
}

/** Installs take long, so every test file shares them, and they go when the run ends. */
const workspace = once(() => {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'koexist-package-')));
  process.once('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
});

/** Some programs explain a failure on standard output, which Node leaves out of the error. */
async function outputOf(running) {
  try {
    return (await running).stdout;
  } catch (error) {
    throw Object.assign(error, {
      message: error.message + error.stdout,
      stack: error.stack + error.stdout,
    });
  }
}

/** A folder outside the checkout. */
class Project {
  constructor(title) {
    this.folder = fs.mkdtempSync(path.join(workspace(), `${title}-`));
    this.env = { ...env };
    this.write('package.json', '{ "private": true }');
  }

  path(...parts) {
    return path.join(this.folder, ...parts);
  }

  write(file, text) {
    fs.writeFileSync(this.path(file), text);
  }

  sh(command) {
    return outputOf(promisify(exec)(command, { cwd: this.folder, env: this.env }));
  }

  node(...args) {
    return outputOf(
      promisify(execFile)(process.execPath, args, { cwd: this.folder, env: this.env }),
    );
  }

  /** Runs a script from ../fixtures here, and parses what it prints. */
  async probe(script, ...args) {
    fs.copyFileSync(path.join(__dirname, '../fixtures', script), this.path(script));
    return JSON.parse(await this.node(script, ...args));
  }
}

/** What to give npm, for each way to get the package. */
const SOURCES = {
  tarball: once(async () => {
    const project = new Project('tarball');
    const file = await project.sh(`npm pack --silent --ignore-scripts "${ROOT}"`);
    return `file:${project.path(file.trim().split('\n').at(-1))}`;
  }),

  /** A repository of the sources as they are now. It has no build, so npm has to make one. */
  git: once(async () => {
    const project = new Project('repository');
    for (const name of PACKAGE_SOURCES) {
      fs.cpSync(path.join(ROOT, name), project.path(name), { recursive: true });
    }
    const settings = '-c user.name=test -c user.email=test@example.test -c commit.gpgsign=false';
    await project.sh(`git init -q && git add . && git ${settings} commit -q -m Sources`);
    return `git+${pathToFileURL(project.folder)}`;
  }),
};

const NEIGHBOURS = ['@koa/router', 'koa-body'].map((name) => `${name}@${tested[name]}`).join(' ');

function installer(source) {
  return once(async (name) => {
    const project = new Project(`${name}-from-${source}`);
    const alias = name === 'koexist' ? '' : `${name}@`;
    await project.sh(`npm install "${alias}${await SOURCES[source]()}" ${NEIGHBOURS}`);
    return project;
  });
}

module.exports = {
  INSTALL_TIMEOUT: 10 * 60_000,
  NAMES: ['koa', 'koexist'],
  Project,
  ROOT,
  SOURCES,
  /** Each gives a project that has the package under a name, beside @koa/router and koa-body. */
  installedFrom: { tarball: installer('tarball') },
};
