'use strict';

try {
  module.exports = require('../dist/compat/vitest.js');
} catch (error) {
  throw require('./unbuilt')(error);
}
