'use strict';

/** Prints a dot a test, then the failures, then one line of counts. Works on Mocha 10 and later. */
module.exports = function Reporter(runner) {
  const { inspect } = require('node:util');
  const failures = [];
  const skipped = [];
  let passed = 0;

  runner.on('pass', () => process.stdout.write(++passed % 100 ? '.' : '.\n'));
  runner.on('pending', (test) => skipped.push(test.fullTitle()));
  runner.on('fail', (test, error) => {
    failures.push(`${test.fullTitle()}\n${inspect(error, { depth: 4 })}`);
    process.stdout.write('F');
  });
  runner.once('end', () => {
    console.log('\n');
    for (const title of skipped) console.log(`skipped: ${title}`);
    failures.forEach((failure, index) => console.log(`\n${index + 1}) ${failure}\n`));
    console.log(`${passed} passed, ${failures.length} failed, ${skipped.length} skipped`);
  });
};
