'use strict';

const { createRequire } = require('node:module');

/** Requires one of the packages that test/ecosystem installs. */
exports.published = createRequire(require.resolve('../../../ecosystem/package.json'));
