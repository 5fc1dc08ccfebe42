'use strict';

try {
  module.exports = require('../dist/lib/testing/index.js');
} catch (error) {
  throw require('./unbuilt')(error);
}
