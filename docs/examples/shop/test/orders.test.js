'use strict';

const assert = require('node:assert/strict');
const { createContext, run } = require('koa/testing');
const sinon = require('sinon');
const store = require('../models/store');
const orders = require('../routes/orders');

describe('placing an order', () => {
  const thing = { id: '10001', name: 'Spoon' };
  const post = (body) =>
    createContext({ method: 'POST', body, state: { thing }, context: { render: sinon.spy() } });

  beforeEach(() => sinon.stub(store, 'addOrder'));
  afterEach(() => sinon.restore());

  it('stores it, and redirects to its page', async () => {
    store.addOrder.yields(null, { number: 7 });
    const ctx = post({ customer: ' Ada ', quantity: '2' });
    sinon.spy(ctx, 'redirect');

    await run(orders.place, { ctx });

    sinon.assert.calledOnceWithMatch(store.addOrder, { id: '10001', customer: 'Ada', quantity: 2 });
    sinon.assert.calledOnceWithExactly(ctx.redirect, '/orders/7');
    assert.equal(ctx.status, 303);
  });

  it('shows the form again when the name is missing', async () => {
    const { ctx } = await run(orders.place, { ctx: post({ quantity: '2' }) });

    assert.equal(ctx.status, 422);
    sinon.assert.calledOnceWithMatch(ctx.render, 'thing', { problem: 'Tell us your name.' });
    sinon.assert.notCalled(store.addOrder);
  });

  it('is a conflict when there is too little in stock', async () => {
    store.addOrder.yields(null, null);
    const ctx = post({ customer: 'Ada', quantity: '99' });
    await assert.rejects(run(orders.place, { ctx }), { status: 409 });
  });
});
