'use strict';

// Lays an app out with the releases that its package.json names, before and after `upgrade`.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const semver = require('semver');
const { scopeOf } = require('../../../compat/cli/project/scope');
const { Draft } = require('../../../compat/cli/upgrade/draft');
const { stepsFor } = require('../../../compat/cli/upgrade/steps');

const REPOSITORY = path.join(__dirname, '../../..');
const KOEXIST = 'file:../koexist.tgz';
const INSTALLED = [
  ...Object.keys(require('../package.json').dependencies).map((alias) =>
    path.join(__dirname, '../node_modules', alias),
  ),
  // Each koa-jwt brings the koa-unless of its time.
  ...['koa-jwt1', 'koa-jwt4'].map((alias) => {
    const paths = [path.dirname(require.resolve(`${alias}/package.json`))];
    return path.dirname(require.resolve('koa-unless/package.json', { paths }));
  }),
  ...['koa1', 'koa3'].map((alias) => path.join(REPOSITORY, 'node_modules', alias)),
].map((folder) => ({ ...require(path.join(folder, 'package.json')), folder }));

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'koexist recipes ')));
process.once('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

function folderOf(name, range) {
  if (range === KOEXIST) return REPOSITORY;
  const found = INSTALLED.find(
    (each) => each.name === name && semver.satisfies(each.version, range),
  );
  assert.ok(found, `Add a release of ${name} ${range} to test/recipes/package.json.`);
  return found.folder;
}

function write(root, files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), text);
  }
  const { dependencies, devDependencies } = JSON.parse(files['package.json']);
  fs.rmSync(path.join(root, 'node_modules'), { recursive: true, force: true });
  for (const [name, range] of Object.entries({ ...dependencies, ...devDependencies })) {
    const link = path.join(root, 'node_modules', name);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(folderOf(name, range), link, 'junction');
  }
  return root;
}

function layOut({ files, dependencies, manifest }, koa) {
  const fields = { ...manifest, dependencies: { koa, ...dependencies } };
  const all = { ...files, 'package.json': `${JSON.stringify(fields, null, 2)}\n` };
  return { root: write(fs.mkdtempSync(path.join(scratch, 'app-')), all), files: all };
}

/** The app on Koa 1. It is `{ files, dependencies, manifest? }`. */
function original(app) {
  return layOut(app, '1.7.1');
}

/** The app after each step, or those in `only` or `order`, with the notes of the steps. */
function upgraded(app, { only, order, stock = false, unsafe = false } = {}) {
  const { root, files } = layOut(app, KOEXIST);
  const notes = { differences: [], refusals: [], left: [] };
  const draftNow = () => new Draft(scopeOf([], root));
  const steps = stepsFor(draftNow(), { stock });
  for (const step of order?.map((id) => steps.find((each) => each.id === id)) ?? steps) {
    if (only && ![step.id, ...(step.also ?? [])].some((id) => only.includes(id))) continue;
    const draft = draftNow();
    const outcome = step.plan(draft, { unsafe });
    for (const kind in notes) notes[kind].push(...outcome[kind].map(({ text }) => text));
    for (const { path: file, after } of draft.changes) files[path.relative(root, file)] = after;
    write(root, files);
  }
  return { root, files, manifest: JSON.parse(files['package.json']), ...notes };
}

module.exports = { original, upgraded };
