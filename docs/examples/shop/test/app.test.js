'use strict';

const assert = require('node:assert/strict');
const { inject } = require('koa/testing');
const app = require('../app');

describe('the whole shop', () => {
  const stockOf = async (id) => {
    const response = await inject(app, { url: '/stock' });
    return response.json().find((thing) => thing.id === id).stock;
  };

  it('takes an order from the form', async () => {
    const before = await stockOf('10001');
    const payload = new URLSearchParams({ customer: 'Ada', quantity: 2 });

    const { headers } = await inject(app, { method: 'POST', url: '/things/10001', payload });
    const { text } = await inject(app, { url: headers.location });

    assert.match(text, /Thank you, Ada.*\$36\.00/);
    assert.equal(await stockOf('10001'), before - 2);
  });
});
