'use strict';

const assert = require('node:assert/strict');
const { serving } = require('./answers');
const { original, upgraded } = require('./app');

/** Sends requests as a browser does: with the cookies in `jar`, which it keeps up to date. */
function browser(send, jar = new Map()) {
  return async (request) => {
    const given = typeof request === 'string' ? { path: request } : request;
    const cookie = [...jar].map((pair) => pair.join('=')).join('; ');
    const answer = await send({ ...given, headers: { cookie, ...given.headers } });
    for (const line of answer.headers['set-cookie'] ?? []) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(line);
      if (line.includes(' 1970 ')) jar.delete(name);
      else jar.set(name, value);
    }
    const { status, body, headers } = answer;
    return {
      status,
      body,
      location: headers.location,
      cookies: [...jar.keys()].filter((name) => !name.endsWith('.sig')),
    };
  };
}

/** For `assertSameAnswers`: one visitor who asks for each in turn. */
function visiting(...requests) {
  return async (send) => {
    const visit = browser(send);
    const answers = [];
    for (const request of requests) answers.push(await visit(request));
    return answers;
  };
}

/** Signs in on Koa 1, and gives what the upgraded app says to `/me` with those cookies. */
async function afterUpgrade(app, options) {
  const jar = new Map();
  const result = upgraded(app, options);
  assert.deepEqual(result.refusals, []);
  await serving(original(app), (send) => browser(send, jar)('/in'));
  return (await serving(result, (send) => browser(send, jar)('/me'))).body;
}

module.exports = { afterUpgrade, browser, visiting };
