'use strict';

const assert = require('node:assert/strict');
const { assertSameAnswers } = require('./support/answers');
const { appOf } = require('./support/payloads');

const FAILING = `
  app.use(function* () {
    if (this.path === '/told') this.throw(400, 'a <bad> request', { secret: 'kept back' });
    if (this.path === '/broken') throw new Error('kept back');
  });`;
const requestsFor = (...types) =>
  types.flatMap((accept) =>
    ['/told', '/broken', '/missing'].map((path) => ({ path, headers: { accept } })),
  );
const ALL = requestsFor('text/html', 'application/json', 'text/plain');
const TEMPLATE = "{ template: __dirname + '/error.html' }";

describe('in production', () => {
  const { env } = process;
  before(() => (process.env = { ...env, NODE_ENV: 'production' }));
  after(() => (process.env = env));

  describe('the recipe for koa-error', () => {
    for (const [range, options, page] of [
      ['^2.1.0', "{ env: 'development' }", ''],
      ['^2.1.0', TEMPLATE, '<%= status %> <%- error %>'],
      ['^1.1.0', TEMPLATE, '<p>{{ status }} {{ error }}'],
    ]) {
      it(`sends the same pages for ${options} in ${range}`, async () => {
        const code = `app.use(require('koa-error')(${options}));${FAILING}`;
        const app = appOf({ 'koa-error': range }, code, { 'error.html': page });
        const { answers } = await assertSameAnswers(app, ALL, { stock: true });
        assert.equal(answers[3].body, '{"error":"a <bad> request"}');
      });
    }
  });

  describe('the recipe for koa-onerror', () => {
    for (const [options, requests] of [
      ['{}', requestsFor('application/json', 'text/plain')],
      [TEMPLATE, ALL],
      [
        '{ all(error) { this.body = `${this.status} ${error.message}`; } }',
        requestsFor('text/html'),
      ],
    ]) {
      it(`sends the same pages for ${options}`, async () => {
        const code = `require('koa-onerror')(app, ${options});${FAILING}`;
        const app = appOf({ 'koa-onerror': '^1.3.0' }, code, {
          'error.html': '{{ status }} {{ error }}',
        });
        const { manifest } = await assertSameAnswers(app, requests, { stock: true });
        assert.equal(manifest.dependencies['koa-onerror'], '^4.2.0');
      });
    }
  });
});
