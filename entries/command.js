#!/usr/bin/env node
'use strict';

try {
  require('../dist/cli.js');
} catch (error) {
  const explained = require('./unbuilt')(error);
  console.error(explained === error ? error : explained.message);
  process.exitCode = 2;
}
