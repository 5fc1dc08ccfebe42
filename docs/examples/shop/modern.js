'use strict';

// All of the shop's async code. Everything else would run on Koa 1 as it stands.

const { promisify } = require('util');
const store = require('./models/store');

async function responseTime(ctx, next) {
  const start = performance.now();
  await next();
  ctx.set('X-Response-Time', `${(performance.now() - start).toFixed(1)}ms`);
}

async function listStock(ctx) {
  const things = await promisify(store.listThings)();
  ctx.body = things.map(({ id, name, stock }) => ({ id, name, stock }));
}

module.exports = function addModernCode(app, router) {
  app.use(responseTime);
  router.get('/stock', listStock);
};
