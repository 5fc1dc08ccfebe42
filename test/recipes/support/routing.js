'use strict';

const assert = require('node:assert/strict');
const { assertSameAnswers } = require('./answers');

/** The major of @koa/router that an app gets if nothing in it rules one out. */
const NEWEST = parseInt(process.versions.node) >= 20 ? 15 : 12;

/** `step(name)` goes on, and `answer(name)` does not. Both leave their name in a header. */
const HANDLERS = {
  step: `function* (next) { this.append('X-Ran', name); yield next; }`,
  answer: `function* () { this.append('X-Ran', name); this.body = name; }`,
};

function appWith(dependencies, code, files) {
  const makers = Object.entries(HANDLERS)
    .filter(([name]) => code.includes(`${name}(`))
    .map(([name, handler]) => `\nconst ${name} = (name) => ${handler};`);
  const start = `const koa = require('koa');\nconst app = module.exports = koa();${makers.join('')}`;
  return { dependencies, files: { 'app.js': `${start}\n${code}\n`, ...files } };
}

/** A request may be written as `POST /path`. */
function requestOf(text) {
  const [path, method = 'GET'] = text.split(' ').reverse();
  return { method, path };
}

/** Koa 3 words the body of a redirect in its own way. */
const withoutRedirectText = (answer) => (answer.headers.location ? pick(answer) : answer);
const pick = ({ status, body, headers }) => ({
  status,
  body: headers.location ?? body,
  ran: headers['x-ran'],
  allow: headers.allow,
});

/** On koexist and on stock Koa 3. Also expects that no generator is left in the app. */
async function assertUpgrades(app, requests, options) {
  if (!options?.only) {
    const stock = await assertSameAnswers(app, requests.map(requestOf), {
      ...options,
      stock: true,
      pick,
    });
    assert.match(stock.manifest.dependencies.koa, /^\^?3/);
  }
  const result = await assertSameAnswers(app, requests.map(requestOf), {
    pick: withoutRedirectText,
    ...options,
  });
  for (const text of Object.values(result.files))
    assert.doesNotMatch(text, /\byield\b|function ?\*/);
  return result;
}

function routerMajorOf({ manifest }) {
  return parseInt(manifest.dependencies['@koa/router'].slice(1));
}

module.exports = { NEWEST, appWith, assertUpgrades, requestOf, routerMajorOf };
