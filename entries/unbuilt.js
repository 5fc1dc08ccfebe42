'use strict';

// The entry points are in git and the build is not, so they can say when it is missing.

const { existsSync } = require('fs');
const path = require('path');

const MESSAGE = `koexist is not built: it came from git or a folder, and its "prepare" script did not run.
Install the tarball that "npm install && npm pack" makes in a clone, or let your package manager run
the script (docs/installing.md). In a clone, run "npm install".`;

/** What to throw for an error in loading the build. */
module.exports = function explain(error) {
  if (existsSync(path.join(__dirname, '../dist'))) return error;
  return new Error(MESSAGE);
};
