'use strict';

const assert = require('node:assert/strict');
const { run } = require('koa/testing');
const sinon = require('sinon');
const store = require('../models/store');
const things = require('../routes/things');

describe('loading a thing', () => {
  const params = { id: '10001' };

  beforeEach(() => sinon.stub(store, 'findThing'));
  afterEach(() => sinon.restore());

  it('puts it in the state and goes on', async () => {
    store.findThing.withArgs('10001').yields(null, { name: 'Spoon' });
    const { ctx, nextCalled } = await run(things.load, { params });
    assert.deepEqual(ctx.state.thing, { name: 'Spoon' });
    assert.equal(nextCalled, true);
  });

  it('stops at a 404 when there is none', async () => {
    store.findThing.yields(null, undefined);
    const { ctx, nextCalled } = await run(things.load, { params });
    assert.equal(ctx.status, 404);
    assert.equal(nextCalled, false);
  });

  it("passes on the store's error", async () => {
    store.findThing.yields(new Error('the store is down'));
    await assert.rejects(run(things.load, { params }), /the store is down/);
  });
});
