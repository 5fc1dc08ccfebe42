'use strict';

try {
  module.exports = require('../dist/compat/node-test.js');
} catch (error) {
  throw require('./unbuilt')(error);
}
