'use strict';

// Runs the tests on several versions of Node:
//
//   npm run test:nodes                            every test on Node 18, 22, 24 and 26
//   npm run test:nodes -- 18 26                   every test on those two
//   npm run test:nodes -- 18 test/a.test.ts -b    the versions first, then Mocha's arguments

const { spawnSync } = require('node:child_process');
const path = require('node:path');
const { getNode } = require('./tools');

const DEFAULT_VERSIONS = ['18', '22', '24', '26'];
const EVERY_TEST = 'test/**/*.test.{ts,js}';

const root = path.join(__dirname, '../..');

/** The latest Mocha needs `require` to load ES modules. */
function mochaFor(node) {
  const { stdout } = spawnSync(node, ['-p', 'process.features.require_module']);
  const name = String(stdout).trim() === 'true' ? 'mocha' : 'mocha10';
  return path.join('node_modules', name, 'bin/mocha.js');
}

/** Returns "passed", or what went wrong. */
function testOn(version, mochaArgs) {
  let node;
  try {
    node = getNode(version);
  } catch (error) {
    return `could not be fetched: ${error.message}`;
  }
  const mocha = mochaFor(node);
  console.log(`\nNode ${version}: ${node} ${mocha}`);
  const PATH = [path.dirname(node), process.env.PATH].join(path.delimiter);
  const { status, signal, error } = spawnSync(node, [mocha, ...mochaArgs], {
    cwd: root,
    env: { ...process.env, PATH, NODE: node, npm_node_execpath: node },
    stdio: 'inherit',
  });
  return status === 0 ? 'passed' : `failed (${error?.message ?? signal ?? `exit code ${status}`})`;
}

const mochaArgs = process.argv.slice(2);
const versions = [];
while (/^\d+(\.\d+){0,2}$/.test(mochaArgs[0])) versions.push(mochaArgs.shift());

const namesFiles = (arg, at) =>
  mochaArgs[at - 1] !== '--ignore' && /^(\.[\\/])?test[\\/]|\.test\.[jt]s$/.test(arg);
if (!mochaArgs.some(namesFiles)) mochaArgs.push(EVERY_TEST);

if (spawnSync('npm run --silent pretest', { cwd: root, shell: true, stdio: 'inherit' }).status) {
  console.error('The install or the build failed, so no test was run.');
  process.exit(1);
}

const results = (versions.length ? versions : DEFAULT_VERSIONS).map((version) => ({
  version,
  outcome: testOn(version, mochaArgs),
}));

console.log();
for (const { version, outcome } of results) console.log(`Node ${version} ${outcome}`);
if (results.some(({ outcome }) => outcome !== 'passed')) process.exitCode = 1;
