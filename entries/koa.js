'use strict';

try {
  module.exports = require('../lib/application.js');
} catch (error) {
  throw require('./unbuilt')(error);
}
