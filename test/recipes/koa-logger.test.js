'use strict';

const assert = require('node:assert/strict');
const sinon = require('sinon');
const { assertSameAnswers } = require('./support/answers');

describe('the recipe for koa-logger', () => {
  const app = {
    dependencies: { 'koa-logger': '^1.3.0' },
    files: {
      'app.js': `
        const app = module.exports = require('koa')();
        app.use(require('koa-logger')());
        app.use(function* () { if (this.path === '/') this.body = 'home'; });`,
    },
  };

  it('keeps the answers, and still logs each request', async () => {
    const log = sinon.stub(console, 'log');
    const compared = assertSameAnswers(app, ['/', '/missing']);
    const { manifest } = await compared.finally(() => log.restore());
    assert.equal(manifest.dependencies['koa-logger'], '^4.0.0');
    assert.equal(log.args.filter((args) => args.includes('/missing')).length, 4);
  });
});
