'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');

const LIMIT = 4_000_000;

function sizeOf(file) {
  const stats = fs.lstatSync(file);
  if (!stats.isDirectory()) return stats.isFile() ? stats.size : 0;
  return fs.readdirSync(file).reduce((total, name) => total + sizeOf(path.join(file, name)), 0);
}

/** Adds up the sizes of the files in a folder. Gives the figure. */
function assertSmall(folder) {
  const bytes = sizeOf(folder);
  assert.ok(bytes <= LIMIT, `The install is too large: ${bytes} bytes.`);
  return `${bytes} bytes`;
}

module.exports = { assertSmall };
