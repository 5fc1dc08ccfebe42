'use strict';

const { once } = require('node:events');
const path = require('node:path');
const { stripVTControlCharacters, format } = require('node:util');
const sinon = require('sinon');

exports.PUBLIC = path.join(__dirname, '../fixtures/public');
exports.VIEWS = path.join(__dirname, '../fixtures/views');

/** Long enough for a compressor's threshold. */
exports.LONG_TEXT = 'All work and no play. '.repeat(200);

/** The lines that a logger prints until the response of `send(app)` has closed. */
exports.loggedBy = async function loggedBy(app, send) {
  const lines = [];
  const log = sinon.stub(console, 'log').callsFake((...args) => {
    lines.push(stripVTControlCharacters(format(...args)).trim());
  });
  const server = app.listen(0, '127.0.0.1');
  try {
    await once(server, 'listening');
    await send(server);
  } finally {
    await new Promise((resolve) => server.close(resolve));
    log.restore();
  }
  return lines;
};
