'use strict';

try {
  module.exports = require('../dist/compat/index.js');
} catch (error) {
  throw require('./unbuilt')(error);
}
