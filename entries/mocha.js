'use strict';

try {
  module.exports = require('../dist/compat/mocha.js');
} catch (error) {
  throw require('./unbuilt')(error);
}
