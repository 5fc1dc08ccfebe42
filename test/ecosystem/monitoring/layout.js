'use strict';

// Agents know a package by the folder that it is really in, so a link or an alias will not do.

const { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { runsHere } = require('../support/needs');

const ECOSYSTEM = path.join(__dirname, '..');
const ROOT = path.join(ECOSYSTEM, '../..');

const ROUTERS = {
  'koa-router 5': ['koa-router5', 'koa-router'],
  'koa-router 7': ['koa-router7', 'koa-router'],
  '@koa/router 12': ['koa-router12', '@koa/router'],
  ...(runsHere('@koa/router') && { '@koa/router 15': ['@koa/router', '@koa/router'] }),
};

/**
 * Copies a package to `node_modules/name`, below a link to the dependencies that `project` has.
 * Gives a file that requires it by that name, which Datadog needs too.
 */
function install(folder, project, source, name, files = ['.']) {
  mkdirSync(folder, { recursive: true });
  symlinkSync(path.join(project, 'node_modules'), path.join(folder, 'node_modules'), 'junction');
  const target = path.join(folder, 'app/node_modules', name);
  for (const file of files) {
    cpSync(path.join(source, file), path.join(target, file), { recursive: true });
  }
  const entry = path.join(folder, 'app/index.js');
  writeFileSync(entry, `module.exports = require('${name}');\n`);
  return entry;
}

const COMPILERS = {
  Babel(code) {
    const presets = [require('@babel/preset-env')];
    const options = { presets, babelrc: false, configFile: false, sourceType: 'script' };
    return require('@babel/core').transformSync(code, options).code;
  },
  esbuild: (code) => require('esbuild').transformSync(code, { target: 'es6', minify: true }).code,
};

function compileHandlers(folder, compiler) {
  const file = path.join(folder, `${compiler}.js`);
  const code = readFileSync(require.resolve('../fixtures/handlers'), 'utf8');
  writeFileSync(file, COMPILERS[compiler](code));
  return file;
}

/** Fills `folder`, and gives the path of each part. */
function layOut(folder) {
  const installed = (project, alias, name) =>
    install(path.join(folder, alias), project, path.join(project, 'node_modules', alias), name);
  const files = ['package.json', 'lib/application.js', 'dist', 'entries'];
  const koexist = install(path.join(folder, 'koexist'), ROOT, ROOT, 'koa', files);
  const each = (table, make) =>
    Object.fromEntries(Object.keys(table).map((key) => [key, make(key)]));

  return {
    koexist,
    compat: createRequire(koexist).resolve('koa/compat'),
    stock: installed(ROOT, 'koa3', 'koa'),
    routers: each(ROUTERS, (title) => installed(ECOSYSTEM, ...ROUTERS[title])),
    compiled: each(COMPILERS, (compiler) => compileHandlers(folder, compiler)),
  };
}

module.exports = { ROUTERS, layOut };
