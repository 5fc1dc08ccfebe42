'use strict';

const assert = require('node:assert/strict');
const { createContext, rejected, run } = require('koa/testing');
const sinon = require('sinon');
const errors = require('../middleware/errors');

// These tests are generators, which `--require koa/mocha` runs.
describe('the error pages', () => {
  it('report a failure to the app, and hide it from the customer', function* () {
    const error = new Error('the password is wrong');
    const ctx = createContext({ context: { render: sinon.spy() } });
    sinon.stub(ctx.app, 'emit');

    yield run(errors.showErrors, { ctx, next: sinon.stub().returns(rejected(error)) });

    assert.equal(ctx.status, 500);
    sinon.assert.calledOnceWithMatch(ctx.render, 'message', { text: sinon.match(/on our side/) });
    sinon.assert.calledOnceWithExactly(ctx.app.emit, 'error', error, ctx);
  });

  it('redirect a request that nothing answered', function* () {
    const { ctx } = yield run(errors.redirectMissing, { next: sinon.stub() });
    assert.equal(ctx.response.get('Location'), '/not-found');
  });
});
