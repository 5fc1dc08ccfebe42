'use strict';

const assert = require('node:assert/strict');
const { once } = require('node:events');
const http = require('node:http');
const path = require('node:path');
const { original, upgraded } = require('./app');

/** Serves the app that `app.js` exports, for as long as `visit(send)` takes. */
async function serving({ root }, visit) {
  const app = require(path.join(root, 'app.js'));
  app.silent = true;
  const server = http.createServer(app.callback()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  try {
    return await visit((request) => send(server.address().port, request));
  } finally {
    server.closeAllConnections();
    server.close();
  }
}

/** A request is a path, or `{ path, method, headers, body }`. Each byte of a body is a character. */
async function send(port, request) {
  const { body, headers, ...options } = typeof request === 'string' ? { path: request } : request;
  const all = { host: 'example.test', ...headers };
  const sent = http.request({ host: '127.0.0.1', port, agent: false, headers: all, ...options });
  const [response] = await once(sent.end(body), 'response');
  const answer = { status: response.statusCode, headers: { ...response.headers } };
  for (const name of ['date', 'connection', 'keep-alive']) delete answer.headers[name];
  return { ...answer, body: Buffer.concat(await response.toArray()).toString('latin1') };
}

/**
 * Sends the same requests to the app on Koa 1 and to what `upgrade` makes of it, and expects the same
 * answers. `requests` is a list, or a function of `send` whose result is compared. `pick` takes the
 * part of an answer that counts. Gives the upgraded app, with its `answers`.
 */
async function assertSameAnswers(app, requests, { pick = (answer) => answer, ...options } = {}) {
  const inTurn = async (sendOne) => {
    const answers = [];
    for (const request of requests) answers.push({ request, ...pick(await sendOne(request)) });
    return answers;
  };
  const visit = Array.isArray(requests) ? inTurn : requests;
  const result = upgraded(app, options);
  assert.deepEqual(result.refusals, []);
  const expected = await serving(original(app), visit);
  const answers = await serving(result, visit);
  assert.deepEqual(answers, expected);
  return { ...result, answers };
}

module.exports = { assertSameAnswers, serving };
