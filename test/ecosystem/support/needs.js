'use strict';

/** The packages that do not run on every Node that koexist supports. */
const OLDEST_NODE = {
  '@koa/router': '20',
  '@opentelemetry/instrumentation-koa': '18.19',
  '@sentry/node': '20.19',
  jest: '18.14',
  // That is what its Vite needs.
  vitest: '20.19',
};

function runsHere(name) {
  const oldest = OLDEST_NODE[name] ?? '0';
  return process.versions.node.localeCompare(oldest, 'en', { numeric: true }) >= 0;
}

/** Declares a package's suite or, on a Node too old for it, one skipped test that says so. */
function describePackage(name, body, title = name) {
  if (runsHere(name)) describe(title, body);
  else it.skip(`${title} (${name} needs Node ${OLDEST_NODE[name]})`);
}

module.exports = { describePackage, runsHere };
