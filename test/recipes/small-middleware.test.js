'use strict';

const assert = require('node:assert/strict');
const { assertSameAnswers } = require('./support/answers');
const { appOf } = require('./support/payloads');

const PAGE = "app.use(function* () { if (this.path === '/') this.body = { a: [1] }; });";

describe('the recipes for small middleware', () => {
  it('keeps the JSON of koa-json', () => {
    const code = `app.use(require('koa-json')({ pretty: false, param: 'pretty' }));${PAGE}`;
    return assertSameAnswers(appOf({ 'koa-json': '^1.1.0' }, code), ['/', '/?pretty', '/missing']);
  });

  it('keeps the tags of koa-etag, and the 304 of koa-conditional-get', async () => {
    const app = appOf(
      { 'koa-conditional-get': '^1.0.0', 'koa-etag': '^2.1.0' },
      `app.use(require('koa-conditional-get')()).use(require('koa-etag')());${PAGE}`,
    );
    const { answers } = await assertSameAnswers(app, async (send) => {
      const first = await send('/');
      return [first, await send({ path: '/', headers: { 'if-none-match': first.headers.etag } })];
    });
    assert.equal(answers[1].status, 304);
  });

  it('keeps the form of X-Response-Time', async () => {
    const app = appOf(
      { 'koa-response-time': '^1.0.0' },
      `app.use(require('koa-response-time')());${PAGE}`,
    );
    const pick = ({ headers }) => ({ time: headers['x-response-time'].replace(/^\d+/, '0') });
    const { answers } = await assertSameAnswers(app, ['/'], { pick });
    assert.equal(answers[0].time, '0ms');
  });

  it('waits without co-sleep', async () => {
    const code = `const sleep = require('co-sleep');
      app.use(function* () {
        const order = [];
        setTimeout(() => order.push('timer'), 1);
        yield sleep(5);
        yield require('co-sleep')(1);
        this.body = order.join();
      });`;
    const { manifest, answers } = await assertSameAnswers(appOf({ 'co-sleep': '0.0.1' }, code), [
      '/',
    ]);
    assert.deepEqual([Object.keys(manifest.dependencies), answers[0].body], [['koa'], 'timer']);
  });
});

describe("new middleware that the app's own code calls", () => {
  for (const [title, more] of [
    ['becomes async', ''],
    ['stays a generator', 'this.state.rest = next;'],
  ]) {
    for (const only of [undefined, ['koa-json']]) {
      it(`runs from a function that ${title}, in ${only ? 'one step' : 'all steps'}`, async () => {
        const code = `
          const unless = (path, middleware) => function* (next) {
            ${more}
            if (this.url === path) yield next;
            else yield middleware.call(this, next);
          };
          app.use(unless('/?raw', require('koa-json')()));${PAGE}`;
        const app = appOf({ 'koa-json': '^1.1.0' }, code);
        const { answers } = await assertSameAnswers(app, ['/', '/?raw'], { only });
        assert.deepEqual(
          answers.map(({ body }) => body.includes('\n')),
          [true, false],
        );
      });
    }
  }
});
