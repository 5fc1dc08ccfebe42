'use strict';

/** The packages that do not run on every Node that koexist supports. */
const OLDEST_NODE = { '@koa/router': 20 };

/** Declares a package's suite or, on a Node too old for it, one skipped test that says so. */
exports.describePackage = function describePackage(name, body, title = name) {
  const oldest = OLDEST_NODE[name] ?? 0;
  if (parseInt(process.versions.node, 10) >= oldest) describe(title, body);
  else it.skip(`${title} (${name} needs Node ${oldest})`);
};
