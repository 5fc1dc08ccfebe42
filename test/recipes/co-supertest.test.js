'use strict';

const assert = require('node:assert/strict');
const path = require('node:path');
const { original, upgraded } = require('./support/app');

describe('the recipe for co-supertest', () => {
  const files = {
    'app.js': `
      const app = module.exports = require('koa')();
      app.seen = [];
      app.use(function* () { app.seen.push(this.path); this.body = this.path; this.req.resume(); });
      app.close = (stream) => stream.end();`,
    'helper.js': `
      const request = require('co-supertest');
      exports.visit = (url) => request(require('./app').callback()).get(url);`,
    'suite.js': `
      const co = require('co');
      require('co-supertest');
      const request = require('supertest');
      const app = require('./app');
      const { visit } = require('./helper');
      module.exports = co.wrap(function* () {
        const client = request(app.callback());
        const first = yield client
          .get('/first') // the comment stays
          .expect(200) // and so does this
          .end();
        const held = client.post('/held').send('a');
        const second = yield held.end();
        const third = yield visit('/helper').end();
        const [fourth] = yield [client.get('/listed').end()];
        client.get('/never').expect(200).end();
        const fifth = yield new Promise((resolve) =>
          client.get('/called').expect(200).end()((error, response) => resolve(response)));
        let failure;
        try { yield client.get('/wrong').expect(404).end(); } catch (error) { failure = error.message; }
        return [[first, second, third, fourth, fifth].map(({ text }) => text), failure, app.seen];
      });`,
  };
  const dependencies = { co: '^4.6.0', 'co-supertest': '0.0.10', supertest: '^1.0.0' };
  const run = ({ root }) => require(path.join(root, 'suite.js'))();

  for (const only of [undefined, ['co-supertest']]) {
    it(`sends the same requests and fails the same test, ${only ? 'alone' : 'after the code'}`, async () => {
      const after = upgraded({ files, dependencies }, { only });
      assert.deepEqual(await run(after), await run(original({ files, dependencies })));
      assert.doesNotMatch(after.files['suite.js'], /co-supertest|\.end\(\)/);
      assert.match(after.files['suite.js'], /the comment stays\n.*and so does this\n/);
      assert.match(after.files['app.js'], /stream\.end\(\)/);
      assert.match(after.differences.join(), /never sent/);
      assert.equal(after.manifest.dependencies.supertest, '^7.1.0');
    });
  }

  it('keeps a supertest that can be awaited already', () => {
    const { manifest } = upgraded({
      files,
      dependencies: { ...dependencies, supertest: '^2.0.0' },
    });
    assert.equal(manifest.dependencies.supertest, '^2.0.0');
    assert.equal(manifest.dependencies['co-supertest'], undefined);
  });
});
