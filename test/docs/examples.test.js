'use strict';

const assert = require('node:assert/strict');
const sinon = require('sinon');
const supertest = require('supertest');
const Koa = require('koexist');
const { examplesOf } = require('../support/doc-examples');

// Each example makes an `app`, and ends with lines of the form `// GET /path → 200 body`.
const EXCHANGE = /^\/\/ GET (\S+) → (\d+) (.*)$/gm;

const requireAsKoa = (name) => require(name.replace(/^koa\b/, 'koexist'));

for (const page of ['README.md', 'docs/api.md', 'docs/middleware.md']) {
  describe(page, () => {
    beforeEach(() => sinon.stub(Koa.prototype, 'listen'));
    afterEach(() => sinon.restore());

    for (const { heading, code } of examplesOf(page).filter(({ lang }) => lang === 'js')) {
      it(`has an example under "${heading}" that answers as it says`, async () => {
        const app = new Function('require', `${code}\nreturn app;`)(requireAsKoa);
        const exchanges = [...code.matchAll(EXCHANGE)];
        assert.notEqual(exchanges.length, 0);
        for (const [, path, status, body] of exchanges) {
          await supertest(app.callback()).get(path).expect(Number(status), body);
        }
      });
    }
  });
}
