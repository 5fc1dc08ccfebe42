'use strict';

// The build writes entry points, such as compat/index.js, beside the sources of the same name.
// A test that names one of those modules means the source.

const Module = require('node:module');
const path = require('node:path');

const SOURCES = new Map(
  ['compat/index', 'lib/context', 'lib/request', 'lib/response']
    .map((name) => path.join(__dirname, '../..', name))
    .map((file) => [`${file}.js`, `${file}.ts`]),
);

const resolve = Module._resolveFilename;
Module._resolveFilename = function (...args) {
  const file = resolve.apply(this, args);
  return SOURCES.get(file) ?? file;
};
