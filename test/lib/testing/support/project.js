'use strict';

const { execFile } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const root = path.join(__dirname, '../../../..');

/** The installed Mochas that this Node can load, the latest last. */
exports.MOCHAS = process.features.require_module ? ['mocha10', 'mocha'] : ['mocha10'];

/** A folder outside the checkout, in which the built package is installed under a name. */
exports.createProject = function createProject(installedAs = 'koexist') {
  const parent = fs.mkdtempSync(path.join(os.tmpdir(), 'koexist-testing-'));
  const folder = path.join(parent, 'project');
  const installed = (base, ...names) => path.join(base, 'node_modules', ...names);

  // Mocha looks for `--require` from where its own files are, so a link to it would not do.
  for (const name of exports.MOCHAS) {
    fs.cpSync(installed(root, name), installed(folder, name), { recursive: true });
  }
  fs.symlinkSync(root, installed(folder, installedAs), 'junction');
  fs.symlinkSync(installed(root), installed(parent), 'junction');

  return {
    folder,
    write: (name, code) => fs.writeFileSync(path.join(folder, name), code),
    remove: () => fs.rmSync(parent, { recursive: true }),
  };
};

/** Runs Node to its end. A failure is an exit code, not a rejection. */
exports.node = function node(cwd, ...args) {
  return new Promise((resolve) => {
    execFile(process.execPath, args, { cwd, timeout: 60_000 }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
};

/** Runs a Mocha, and gives the titles that passed and were skipped, and each failure's message. */
exports.mocha = async function mocha(name, cwd, ...args) {
  const bin = require.resolve(`${name}/bin/mocha.js`, { paths: [cwd] });
  const { stdout, stderr } = await exports.node(cwd, bin, '--reporter', 'json', ...args);
  if (!stdout.startsWith('{')) throw new Error(`Mocha gave no report:\n${stdout}${stderr}`);

  const { passes, pending, failures } = JSON.parse(stdout);
  return {
    passed: passes.map(({ title }) => title),
    skipped: pending.map(({ title }) => title),
    failed: Object.fromEntries(failures.map(({ title, err }) => [title, err.message])),
  };
};
