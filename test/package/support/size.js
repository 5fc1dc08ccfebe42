'use strict';

const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');

const LIMIT = 4_000_000;
const BLOCK = 4096;

function entriesOf(file) {
  const stats = fs.lstatSync(file);
  const names = stats.isDirectory() ? fs.readdirSync(file) : [];
  return [stats, ...names.flatMap((name) => entriesOf(path.join(file, name)))];
}

/** Counts as `du` does on a disk with blocks of 4 KB, whatever this one has. Gives the figures. */
function assertSmall(folder) {
  const entries = entriesOf(folder).filter((stats) => !stats.isSymbolicLink());
  const sum = (sizeOf) => entries.reduce((total, stats) => total + sizeOf(stats), 0);
  const bytes = sum((stats) => (stats.isFile() ? stats.size : 0));
  const onDisk = sum((stats) => (stats.isFile() ? Math.ceil(stats.size / BLOCK) : 1) * BLOCK);
  const figures = `${bytes} bytes, ${onDisk} on disk`;
  assert.ok(onDisk <= LIMIT, `The install is too large: ${figures}.`);
  return figures;
}

module.exports = { assertSmall };
