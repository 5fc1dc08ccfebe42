'use strict';

const path = require('path');
const koa = require('koa');
const Pug = require('koa-pug');
const errors = require('./middleware/errors');
const router = require('./router');

const app = koa();

new Pug({
  app,
  viewPath: path.join(__dirname, 'views'),
  locals: { money: (cents) => `$${(cents / 100).toFixed(2)}` },
});

require('./modern')(app, router);

app.use(errors.showErrors);
app.use(errors.redirectMissing);
app.use(router.routes());
app.use(router.allowedMethods());

module.exports = app;
