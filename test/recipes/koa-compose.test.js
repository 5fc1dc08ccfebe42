'use strict';

const assert = require('node:assert/strict');
const { assertSameAnswers } = require('./support/answers');
const { appWith, assertUpgrades } = require('./support/routing');

const on = (code, more) =>
  appWith({ 'koa-compose': '2.5.1', ...more }, `const compose = require('koa-compose');\n${code}`);

describe('the recipe for koa-compose', () => {
  it('runs what is added to a list after it is composed', async () => {
    const code = `const list = [step('a')]; app.use(compose(list)); list.push(answer('b'));`;
    await assertUpgrades(on(code), ['/']);
  });

  for (const only of [undefined, ['koa-compose']]) {
    it(`changes the calls that the app makes itself, ${only ? 'before' : 'after'} its code is async`, async () => {
      const code = `
        const inner = koa();
        inner.use(step('inner'));
        const both = compose([step('a'), step('b')]);
        app.use(function* (next) {
          if (this.path === '/next') return yield both.call(this, next);
          if (this.path === '/app') return yield* compose(inner.middleware).call(this, next);
          if (this.path === '/call') yield* both.call(this);
          else yield compose(inner.middleware);
        });
        app.use(answer('last'));`;
      const { files } = await assertUpgrades(on(code), ['/next', '/app', '/call', '/yield'], {
        only,
      });
      assert.match(files['app.js'], /await both\(ctx, next\)/);
      if (!only) assert.doesNotMatch(files['app.js'], /convert|toPromise/i);
    });
  }

  it('drops the co.wrap around a stack that is only given a context', async () => {
    const code = `
      const co = require('co');
      app.use(function* () {
        const run = co.wrap(compose([step('a'), answer('b')]));
        const context = this;
        yield run.bind(context).call();
      });`;
    const { files } = await assertUpgrades(on(code, { co: '4.6.0' }), ['/']);
    assert.doesNotMatch(files['app.js'], /\bco\b/);
  });

  it('still gives a generator to a caller that has to stay one', async () => {
    const code = `
      const guard = compose([function* (next) { this.assert(this.query.key, 401); yield next; }]);
      app.use(function* () { yield* guard.apply(this, arguments); });
      app.use(answer('secret'));`;
    const { answers } = await assertSameAnswers(on(code), ['/', '/?key=1']);
    assert.deepEqual(
      answers.map(({ status }) => status),
      [401, 200],
    );
  });
});
